"""One run in this process, as ``ipm-bench solve`` does it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from threading import TIMEOUT_MAX, Timer
from time import perf_counter
from typing import Any

from ipm_bench.config import plugins
from ipm_bench.config.document import parse_assignments
from ipm_bench.config.methods import Method, preset
from ipm_bench.execution.job import Job, amended, blank_record, execute
from ipm_bench.execution.plan import CodeHashes
from ipm_bench.host.processes import own_peak_bytes
from ipm_bench.instances import locate
from ipm_bench.model import InputError, LinearProgram, Status
from ipm_bench.seams import Counters
from ipm_bench.solver import Result
from ipm_bench.store.record import RunRecord

GRACE = 10.0
"""Seconds past the time limit after which a solve that is stuck in one long step is given up."""


@dataclass
class _Observer:
    record: RunRecord
    show: Callable[[Counters], None]
    give_up: Callable[[RunRecord, Sequence[Counters]], None]
    log: list[Counters] = field(default_factory=list)
    alarm: Timer | None = None

    def learned(self, fields: Mapping[str, Any]) -> None:
        self.record = amended(self.record, {"peak_memory": own_peak_bytes(), **fields})

    def started(self) -> None:
        if self.record.time_limit is not None:
            seconds = min(self.record.time_limit + GRACE, TIMEOUT_MAX)
            self.alarm = Timer(seconds, self._overrun, [perf_counter()])
            self.alarm.start()

    def iterated(self, line: Counters) -> None:
        self.log.append(line)
        self.show(line)

    def _overrun(self, start: float) -> None:
        self.learned(
            {
                "status": Status.TIME_LIMIT,
                "message": "given up past the time limit",
                "seconds": perf_counter() - start,
                "iterations": self.log[-1]["iteration"] if self.log else None,
            }
        )
        self.give_up(self.record, list(self.log))


def prepare(
    spec: str, variant: str, assignments: Sequence[str], plugin_names: Sequence[str], **known: Any
) -> Job:
    """The job for an instance, and a preset changed by ``KEY=VALUE`` assignments."""
    plugins.load_installed()
    loaded = [plugins.load_plugin(name) for name in plugin_names]
    method = _assigned(preset(variant), assignments)
    method.require_installed()
    instance = locate(spec)
    record = blank_record(
        instance.name.encode(errors="backslashreplace").decode(),
        method,
        collection=instance.collection,
        generated=instance.generated,
        instance_hash=instance.content_hash(),
        code_hash=CodeHashes().of(method, plugins.needed_by(method.description(), loaded)),
        **known,
    )
    return Job(instance, method, record)


def run_here(
    job: Job,
    on_iteration: Callable[[Counters], None],
    give_up: Callable[[RunRecord, Sequence[Counters]], None],
) -> tuple[RunRecord, LinearProgram, Result]:
    """Do the job. If it overruns, another thread calls ``give_up``, which must end the process."""
    observer = _Observer(job.record, on_iteration, give_up)
    try:
        lp, result = execute(job, observer)
    finally:
        if observer.alarm is not None:
            observer.alarm.cancel()
            observer.alarm.join()
    return observer.record, lp, result


def _assigned(method: Method, assignments: Sequence[str]) -> Method:
    changes = parse_assignments(assignments)
    try:
        # Parts are chosen before their options are set, in whatever order they were given.
        ordered = sorted(changes.items(), key=lambda c: c[0].removesuffix(".name").count("."))
        return method.changed(method.name, dict(ordered))
    except InputError as error:
        raise InputError(f"--set {error}") from error

"""What the process of a run does, whether it was forked or spawned."""

import gc
import traceback
import warnings
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from ipm_bench.execution.job import Job, execute, portable
from ipm_bench.execution.journal import JournalWriter
from ipm_bench.host import fingerprint
from ipm_bench.model import InputError, InputWarning, Status
from ipm_bench.peers.running import small_lp
from ipm_bench.solver import solve


def warm_up() -> None:
    """Pay once for lazy imports and caches, which would count in the time of every small LP."""
    with suppress(ImportError):
        import_module("flint")  # for exact proofs, which the LP below may not need
    for variant in ("pcx", "auto"):
        rehearse(variant)
    for fill_cache in (fingerprint.machine, fingerprint.versions, fingerprint.libraries):
        fill_cache()
    gc.collect()
    gc.freeze()


def rehearse(variant: str) -> None:
    """Solve a tiny LP, as a peer does. A new process pays to touch each page of code."""
    with suppress(Exception):  # a run that meets the same fault will report it
        solve(small_lp(), variant)


def work(job: Job, journal: JournalWriter) -> None:
    """Do the job. Whatever happens goes to the journal."""
    warnings.simplefilter("default", InputWarning)
    warnings.showwarning = journal.warned
    try:
        for plugin in job.plugins:
            plugin.load()
        if job.instance.path and job.instance.content_hash() != job.record.instance_hash:
            raise InputError("the instance's file has changed since the experiment began")
        execute(job, journal, alone=True)
    except MemoryError:
        journal.learned({"status": Status.MEMORY_LIMIT, "message": "an allocation failed"})
    except BaseException as error:
        journal.learned({"status": Status.ERROR, "message": portable(_reason(error))})


def _reason(error: BaseException) -> str:
    if isinstance(error, InputError | OSError):
        return str(error)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({Path(frame.filename).name}, line {frame.lineno})"

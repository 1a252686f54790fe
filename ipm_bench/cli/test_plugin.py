"""``ipm-bench test-plugin``."""

import sys
import traceback
from pathlib import Path
from typing import get_args

import click

from ipm_bench.cli import printable
from ipm_bench.config.document import parse_assignments
from ipm_bench.config.plugins import load_plugin
from ipm_bench.model import InputError
from ipm_bench.seams import Choice, Seam, choose, registered
from ipm_bench.solver.contracts import TESTS, breach_of


@click.command("test-plugin")
@click.argument("plugins", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "--set", "assignments", metavar="KEY=VALUE", multiple=True, help="Set an option of the parts."
)
def command(plugins: tuple[str, ...], assignments: tuple[str, ...]) -> None:
    """Run the seams' contract tests on the parts of a plug-in: a FILE, or an installed module.

    The exit code is 0 if every part keeps its contract, and 1 if not.
    """
    modules = [load_plugin(name).module for name in plugins]
    choices = _choices(modules, assignments)
    if not choices:
        raise InputError(f"no part for a step of our solver is registered in {', '.join(plugins)}")
    breaches = [_breach(choice) for choice in choices]
    for choice, breach in zip(choices, breaches, strict=True):
        verdict = "ok" if breach is None else f"FAILED: {breach}"
        click.echo(printable(f"{choice.seam} {choice.name}: {verdict}"))
    sys.exit(int(any(breach is not None for breach in breaches)))


def _choices(modules: list[str], assignments: tuple[str, ...]) -> list[Choice]:
    """The parts that these modules or their packages define, each with the options that it has."""
    options = parse_assignments(assignments)
    choices, unused = [], set(options)
    for seam in (seam for seam in get_args(Seam) if seam in TESTS):
        for name, part in registered(seam).items():
            if any(f"{part.__module__}.".startswith(f"{module}.") for module in modules):
                own = {key: options[key] for key in options if key in part.Options.model_fields}
                choices.append(choose(seam, {"name": name, **own}, (name,)))
                unused -= own.keys()
    if choices and unused:
        raise InputError(f"--set {min(unused)}: none of the parts has this option")
    return choices


def _breach(choice: Choice) -> str | None:
    try:
        return breach_of(choice)
    except Exception as error:  # a user's code can raise anything
        frames = traceback.extract_tb(error.__traceback__)
        home = sys.modules[registered(choice.seam)[choice.name].__module__].__file__
        frame = next((frame for frame in reversed(frames) if frame.filename == home), frames[-1])
        return f"{type(error).__name__}: {error} ({Path(frame.filename).name}, line {frame.lineno})"

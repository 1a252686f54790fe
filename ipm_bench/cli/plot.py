"""``ipm-bench plot``."""

from pathlib import Path

import click

_FORMATS = ("pdf", "svg", "png", "csv")


@click.command("plot")
@click.argument("directory", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--kind",
    type=click.Choice(["profile", "convergence", "fill", "time"]),
    default="profile",
    show_default=True,
    help="A performance profile; the error; η, fill and CG iterations; or the time by phase.",
)
@click.option(
    "--by",
    type=click.Choice(["time", "iterations"]),
    help="What a profile measures, or the x axis.  [default: time for a profile, iterations for "
    "fill, both for convergence]",
)
@click.option(
    "--instance", "patterns", metavar="GLOB", multiple=True, help="Only these LPs; may be repeated."
)
@click.option(
    "--output",
    "-o",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="A .pdf, .svg or .png file, or .csv for the numbers.",
)
def command(
    directory: Path, kind: str, by: str | None, patterns: tuple[str, ...], output: Path
) -> None:
    """Draw a plot of the experiment in DIR."""
    form = output.suffix.lower().lstrip(".")
    if form not in _FORMATS:
        raise click.UsageError("--output must end in .pdf, .svg, .png or .csv")
    if by and kind == "time":
        raise click.UsageError("--by is not for --kind time")

    from ipm_bench.report import comparison_in, save
    from ipm_bench.report.plots import plot

    save(output, plot(comparison_in(directory), kind, form, by=by, patterns=patterns))

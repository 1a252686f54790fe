"""``ipm-bench table``."""

from pathlib import Path

import click

from ipm_bench.cli import tell

_FORMATS = {".txt": "text", ".csv": "csv", ".tex": "latex", ".md": "markdown"}


@click.command("table")
@click.argument("directory", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--layout",
    "layouts",
    metavar="NAME",
    multiple=True,
    help="summary, runs, counters, problems, two_phase, fill, residual, fewer_iterations, hybrid "
    "or shifts; may be repeated.  [default: the config's tables]",
)
@click.option(
    "--format",
    "form",
    type=click.Choice(list(_FORMATS.values())),
    help="[default: by the suffix of --output, or else text]",
)
@click.option("--baseline", metavar="VARIANT", help="The variant that ratios are to.")
@click.option("--published", is_flag=True, help="Set the papers' figures beside ours.")
@click.option("--standalone", is_flag=True, help="Write a whole LaTeX document, not a fragment.")
@click.option("--decimal-comma", is_flag=True, help="Write 0,5 for 0.5; CSV then uses semicolons.")
@click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write to this file, not to standard output.",
)
def command(
    directory: Path,
    layouts: tuple[str, ...],
    form: str | None,
    baseline: str | None,
    published: bool,
    standalone: bool,
    decimal_comma: bool,
    output: Path | None,
) -> None:
    """Print the tables of every experiment at or below DIR."""
    from ipm_bench.report import comparisons_in, render, save, tables_of

    by_suffix = _FORMATS.get(output.suffix.lower()) if output else None
    form = form or by_suffix or ("latex" if standalone else "text")
    if standalone and form != "latex":
        raise click.UsageError("--standalone is for --format latex")
    tables = []
    for comparison in comparisons_in(directory, baseline):
        fallback = () if comparison.experiment.tables else ("summary",)
        tables += tables_of(comparison, layouts or fallback, published=published)
    text = render(
        tables, form, decimal_comma=decimal_comma, standalone=standalone, for_stdout=not output
    )
    if form == "csv":
        for note in dict.fromkeys(
            f"{t.experiment}: {n}" for t in tables for n in (t.data or t).notes
        ):
            tell(note)
    if output:
        save(output, text.encode())
    else:
        click.echo(text.encode(), nl=False)

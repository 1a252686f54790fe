"""``ipm-bench info``."""

import json

import click

from ipm_bench.cli import printable


@click.command("info")
@click.argument("instance")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(instance: str, as_json: bool) -> None:
    """Describe INSTANCE: a file, a catalogue name or COLLECTION/NAME."""
    from ipm_bench.instances import describe, locate

    facts = describe(locate(instance))
    if as_json:
        click.echo(json.dumps(facts, allow_nan=False))
        return
    width = max(map(len, facts))
    for key, value in facts.items():
        if value is not None:
            click.echo(f"{key.replace('_', ' '):{width}}  {printable(_shown(value))}")


def _shown(value: object) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{count} {kind}" for kind, count in value.items() if count) or "none"
    if isinstance(value, list):
        return " to ".join(f"{end:.3g}" for end in value)
    return str(value)

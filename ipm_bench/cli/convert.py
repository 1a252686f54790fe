"""``ipm-bench convert``."""

from pathlib import Path

import click


@click.command("convert")
@click.argument("instance")
@click.argument("output", type=click.Path(dir_okay=False, readable=False, path_type=Path))
@click.option("--maximize", is_flag=True, help="Maximise, whatever the file says.")
def command(instance: str, output: Path, maximize: bool) -> None:
    """Write INSTANCE as MPS to OUTPUT, or to standard output if that is "-".

    An OUTPUT that ends in .gz, .bz2 or .xz is compressed.
    """
    from ipm_bench.formats import write_mps
    from ipm_bench.instances import locate
    from ipm_bench.model import InputError

    source = locate(instance)
    if source.path is not None and output.is_file() and output.samefile(source.path):
        raise InputError(f"{output}: this is the input file itself; choose another output")
    write_mps(output, source.load(maximize=maximize))

"""hybridwebp inspect."""

from pathlib import Path

import click

from hybridwebp.cli.errors import naming
from hybridwebp.cli.shared_options import model_file_option
from hybridwebp.codec.engine_choice import choose_engine
from hybridwebp.errors import OptionError
from hybridwebp.picture.output import is_namesake

SUFFIXES = (".png", ".svg", ".pdf")


def _pixel(text: str) -> tuple[int, int]:
    try:
        x, y = map(int, text.split(","))
    except ValueError:
        raise OptionError(f"--at takes a pixel as X,Y, such as 120,64, not {text!r}") from None
    return x, y


@click.command("inspect")
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="A .png, .svg or .pdf file.  [default: NAME.blocks.png or NAME.at-X-Y.png, here]",
)
@click.option("--overwrite", is_flag=True, help="Replace whatever exists.")
@click.option("--at", metavar="X,Y", help="Draw the basis of this pixel's block, and its origin.")
@click.option("--engine", default="native", metavar="ENGINE", help="The file's own MODULE:NAME.")
@model_file_option
@click.option(
    "--max-pixels", type=int, metavar="N", help="Refuse a larger picture, as decode does."
)
def command(
    file: Path,
    output: Path | None,
    overwrite: bool,
    at: str | None,
    engine: str,
    model_file: str | None,
    max_pixels: int | None,
) -> None:
    """Draw which modes and transforms a .hwebp file uses."""
    # Imported late, so that --help need not load matplotlib.
    from hybridwebp.analysis.inspection.run import inspect_file

    pixel = None if at is None else _pixel(at)
    subject = f"at-{pixel[0]}-{pixel[1]}" if pixel else "blocks"
    may_replace = overwrite or (output is not None and not is_namesake(output, file))
    output = output or Path(f"{file.stem}.{subject}.png")
    if output.suffix.lower() not in SUFFIXES:
        raise OptionError(f"{output}: the name must end in one of {', '.join(SUFFIXES)}")
    chosen_engine = choose_engine(engine)
    with naming(file):
        inspect_file(file, output, may_replace, pixel, chosen_engine, max_pixels, model_file)

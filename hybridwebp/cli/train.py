"""hybridwebp train."""

from pathlib import Path

import click
from PIL import Image

from hybridwebp.cli.errors import naming
from hybridwebp.codec.workers import usable_cores
from hybridwebp.errors import PictureError
from hybridwebp.picture.output import write_atomically


@click.command("train", context_settings={"show_default": True})
@click.argument("images", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(dir_okay=False, path_type=Path),
    help="The model file to write.",
)
@click.option(
    "--rounds", type=click.IntRange(2), default=32, help="Rounds of coding and refitting."
)
@click.option("--seed", type=click.IntRange(0), default=0, help="For flips and qualities.")
def command(images: tuple[Path, ...], output: Path, rounds: int, seed: int) -> None:
    """Train a model for the graph profile.

    IMAGES are lossless files, or folders of them. The result is for hybridwebp's own models
    folder: docs/architecture.md says how to add it there.
    """
    # Imported late, so that --help need not load NumPy and SciPy.
    from hybridwebp.picture.folders import find_pictures
    from hybridwebp.picture.reading import read_picture
    from hybridwebp.training.lossy import loop

    if not output.parent.is_dir():
        raise click.ClickException(f"{output}: its folder does not exist")
    pieces: list[Image.Image] = []
    for path in find_pictures(images):
        with naming(path):
            pieces += loop.crops(read_picture(path, plain=True).image)
    if not pieces:
        raise PictureError(f"{images[0]}: no pictures to train on")

    def report(number: int, bpp: float) -> None:
        click.echo(f"round {number} of {rounds}: {bpp:.3f} bpp", err=True)

    model = loop.Trainer(seed).run(pieces, rounds, usable_cores(), report)
    with naming(output):
        write_atomically(output, model)

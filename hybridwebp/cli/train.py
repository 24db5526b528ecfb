"""hybridwebp train."""

from collections.abc import Sequence
from pathlib import Path

import click
from PIL import Image

from hybridwebp.cli.errors import FileError, naming
from hybridwebp.codec.workers import usable_cores
from hybridwebp.format.header import JPEG_MAGIC
from hybridwebp.picture.folders import find_pictures, picture_suffixes
from hybridwebp.picture.output import write_atomically
from hybridwebp.picture.reading import read_picture


def _read(path: Path) -> Image.Image:
    with naming(path):
        return read_picture(path, plain=True).image


# The trainers are imported late, so that --help need not load NumPy and SciPy.
def _lossy_model(paths: Sequence[Path], rounds: int, seed: int) -> bytes:
    from hybridwebp.training.lossy import loop

    def report(number: int, bpp: float) -> None:
        click.echo(f"round {number} of {rounds}: {bpp:.3f} bpp", err=True)

    pieces = [piece for path in paths for piece in loop.crops(_read(path))]
    return loop.Trainer(seed).run(pieces, rounds, usable_cores(), report)


def _jpeg_model(paths: Sequence[Path], rounds: int, seed: int) -> bytes:
    from hybridwebp.native.jpeg_training import components_of
    from hybridwebp.training.jpeg import fit

    def report(number: int, bits: float) -> None:
        click.echo(f"round {number} of {rounds}: {bits:.2f} bits a block", err=True)

    pictures, files = [], []
    for path in paths:
        with naming(path):
            if (data := path.read_bytes()).startswith(JPEG_MAGIC):
                files.append(components_of(data))
            else:
                pictures.append(_read(path).convert("RGB"))
    return fit.Trainer(pictures, files, seed).run(rounds, report)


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
@click.option("--jpeg", is_flag=True, help="Train the model that stores JPEG files.")
def command(images: tuple[Path, ...], output: Path, rounds: int, seed: int, jpeg: bool) -> None:
    """Train a model for the graph profile, or for stored JPEGs.

    IMAGES are lossless files, or folders of them; with --jpeg, cameras' JPEG files too. The result
    is for hybridwebp's own models folder: docs/architecture.md says how to add it there.
    """
    if not output.parent.is_dir():
        raise FileError(f"{output}: its folder does not exist")
    paths = find_pictures(images)
    is_named_like_a_picture = output.suffix.lower() in {".hwebp", *picture_suffixes()}
    if output.exists() and (is_named_like_a_picture or any(map(output.samefile, paths))):
        raise FileError(f"{output}: it exists, and is a picture")
    model = (_jpeg_model if jpeg else _lossy_model)(paths, rounds, seed)
    with naming(output):
        write_atomically(output, model)

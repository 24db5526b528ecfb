"""hybridwebp train."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import click
from PIL import Image

from hybridwebp.cli.errors import FileError, naming
from hybridwebp.codec.graph_models import own_model
from hybridwebp.codec.workers import usable_cores
from hybridwebp.errors import OptionError
from hybridwebp.format.header import JPEG_MAGIC
from hybridwebp.picture.folders import find_pictures, picture_suffixes
from hybridwebp.picture.output import write_atomically
from hybridwebp.picture.reading import read_still
from hybridwebp.text import counted, printable


def _read(path: Path) -> Image.Image:
    with naming(path):
        return read_still(path, plain=True).image


def _write(output: Path, model: bytes) -> None:
    with naming(output):
        write_atomically(output, model)


def _gain(unseen: Sequence[Image.Image], model_file: Path) -> str:
    from hybridwebp.analysis.compare.model_gain import size_changes

    if not (changes := size_changes(unseen, model_file)):
        return "its gain is unknown, for want of a held-out picture with enough detail"
    mean = sum(changes) / len(changes)
    return (
        f"on {counted(len(changes), 'held-out picture')}, files are {abs(mean):.1f}% "
        f"{'smaller' if mean < 0 else 'larger'} than with the built-in model, at equal PSNR"
    )


def _is_model(path: Path) -> bool:
    with suppress(OptionError):
        return bool(own_model(path))
    return False


# The trainers are imported late, so that --help need not load NumPy and SciPy.
def _train_lossy(paths: Sequence[Path], rounds: int, seed: int, output: Path) -> None:
    from hybridwebp.training.lossy import loop

    def report(stage: str, number: int, count: int, bpp: float) -> None:
        click.echo(f"{stage}, round {number} of {count}: {bpp:.3f} bpp", err=True)

    held_out = loop.held_out(len(paths), seed)
    unseen = [_read(paths[at]).convert("RGB") for at in sorted(held_out)]
    seen = (path for at, path in enumerate(paths) if at not in held_out)
    pieces = [piece for path in seen for piece in loop.crops(_read(path))]
    _write(output, loop.train(pieces, rounds, seed, usable_cores(), report))
    click.echo(printable(f"{output}: model {own_model(output).hash:08x}; {_gain(unseen, output)}"))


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
    "--rounds", type=click.IntRange(2), default=56, help="Rounds of coding and refitting."
)
@click.option("--seed", type=click.IntRange(0), default=0, help="For flips and qualities.")
@click.option("--overwrite", is_flag=True, help="Replace a model, though files may need it.")
@click.option("--jpeg", is_flag=True, help="Train the model that stores JPEG files.")
def command(
    images: tuple[Path, ...], output: Path, rounds: int, seed: int, overwrite: bool, jpeg: bool
) -> None:
    """Train a model for the graph profile, or for stored JPEGs.

    IMAGES are lossless files, or folders of them; with --jpeg, cameras' JPEG files too. A model
    for the graph profile is then judged on a few pictures that were held out. Give it to encode
    and decode as --model-file.
    """
    if not output.parent.is_dir():
        raise FileError(f"{output}: its folder does not exist")
    paths = find_pictures(images)
    is_named_like_a_picture = output.suffix.lower() in {".hwebp", *picture_suffixes()}
    if output.exists() and (is_named_like_a_picture or any(map(output.samefile, paths))):
        raise FileError(f"{output}: it exists, and is a picture")
    if not overwrite and _is_model(output):
        raise FileError(f"{output}: it exists, and files may need that model: add --overwrite")
    if jpeg:
        _write(output, _jpeg_model(paths, rounds, seed))
    else:
        _train_lossy(paths, rounds, seed, output)

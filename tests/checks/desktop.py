"""Installs the desktop files outside the checkout, and makes thumbnails as a file manager would."""

import configparser
import io
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

import hybridwebp
from build_support import desktop
from hybridwebp.codec.decoder import decode_picture
from hybridwebp.picture.colour.conversion import in_srgb
from hybridwebp.picture.colour.description import Colour
from hybridwebp.picture.pixels import as_image
from tests.checks import conformance_set, decoder_cases, native_tools
from tests.checks.installs import require
from tests.checks.library import output
from tests.support import pictures
from tests.support.animations import moving
from tests.support.coding import as_asked
from tests.support.picture_files import DISPLAY_P3, saved


def kinds() -> Iterator[tuple[str, bytes]]:
    photo, exif = pictures.photo(), Image.Exif()
    yield from decoder_cases.fresh_files()
    for path in conformance_set.expected_hashes():
        if (facts := hybridwebp.info(path.read_bytes()))["model"] == 1 and facts["width"] < 200:
            yield path.stem, path.read_bytes()
    for cicp in (9, 18), (12, 13), (1, 1), (1, 8):
        yield f"tag-{cicp}", as_asked(photo, cicp=cicp, lossless=True)
    exif[274] = 6
    hybridwebp.register_pillow()
    yield "sideways", saved(photo, "HWEBP", exif=exif, icc_profile=DISPLAY_P3)
    yield "jpeg", hybridwebp.encode(io.BytesIO(saved(photo, "JPEG", exif=exif)), lossless=True)
    yield "animation", hybridwebp.encode([photo, photo.rotate(9)])
    yield "animation-lossless", hybridwebp.encode(moving(mode="RGBA"), lossless=True)


def expected(data: bytes) -> tuple[Image.Image, int]:
    """And by how many levels a thumbnail may differ."""
    picture = decode_picture(data, "native", None, None)
    if picture.cicp:
        return as_image(in_srgb(picture.pixels, Colour(picture.cicp), [])), 4
    is_jpeg = hybridwebp.info(data)["holds"] == "jpeg"
    return ImageOps.exif_transpose(hybridwebp.decode(data)), 4 * is_jpeg


def check_thumbnails(folder: Path, command: str) -> None:
    source, target = folder / "a picture.hwebp", folder / "thumbnail.png"

    def thumbnail(data: bytes, size: int) -> subprocess.CompletedProcess[str]:
        source.write_bytes(data)
        target.unlink(missing_ok=True)
        fields = {"%s": str(size), "%u": source.as_uri(), "%o": str(target)}
        words = [fields.get(word, word) for word in shlex.split(command)]
        return subprocess.run(words, capture_output=True, text=True)

    for name, data in (files := dict(kinds())).items():
        image, tolerance = expected(data)
        result = thumbnail(data, max(image.size))
        require(not result.returncode and not result.stderr, f"{name} gave {result}")
        made, due = (np.asarray(each.convert("RGBA"), int) for each in (Image.open(target), image))
        require(made.shape == due.shape, f"{name} has the shape {made.shape}")
        require((error := abs(made - due).max()) <= tolerance, f"{name} is {error} levels off")
        thumbnail(data, 16)
        require(max(Image.open(target).size) == 16, f"{name} is not scaled")
    require(
        "image/x-hwebp" in output("gio", "info", "-a", "standard::content-type", source), "no type"
    )
    result = thumbnail(files["photo"][:-1], 64)
    require("truncated file" in result.stderr and not target.exists(), f"a cut file gave {result}")
    print(f"{len(files)} thumbnails agree with Python", flush=True)


def check_playing(folder: Path, cache: Path) -> None:
    flags = shlex.split(desktop.gdk_pixbuf("--cflags", "--libs"))
    output("cc", native_tools.SOURCES / "play_animation.c", *flags, "-o", player := folder / "play")
    frames = [pictures.flat(colour=(red, 0, 0)) for red in (1, 2)]
    for loop, ending in (2, "2:-1 "), (0, "1:30 2:50 "):
        data = hybridwebp.encode(frames, durations=[30, 50], loop=loop, lossless=True)
        (source := folder / "moving.hwebp").write_bytes(data)
        steps = output(player, source, "6", **{desktop.CACHE_VARIABLE: str(cache)})
        require(steps == "1:30 2:50 " * 2 + ending, f"with loop={loop} it played {steps}")
    print("an animation plays", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        prefix = Path(name, "a prefix")
        os.environ["XDG_DATA_HOME"] = str(prefix / "share")
        output(sys.executable, "-m", desktop.__name__, f"--prefix={prefix}", "--install")
        entry = configparser.ConfigParser(interpolation=None)
        entry.read(prefix / "share" / "thumbnailers" / "hybridwebp.thumbnailer")
        check_thumbnails(Path(name), entry["Thumbnailer Entry"]["Exec"])
        check_playing(Path(name), next(prefix.rglob("loaders.cache")))


if __name__ == "__main__":
    main()

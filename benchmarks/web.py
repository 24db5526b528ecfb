"""Times the npm package in Node, against the C library and jSquash's AVIF and JPEG XL decoders.

It also says how many pictures repay the decoder.

Every decoder has one thread and gives 8-bit RGBA. `make bench-web` builds what this needs.
"""

import ctypes
import gzip
import json
import math
import subprocess
import tempfile
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import click
import imagecodecs
import numpy as np
from PIL import Image

from benchmarks.__main__ import conditions, markdown
from benchmarks.coders import AVIF, WEBP, Coder, ours
from benchmarks.measures import DECODE_ROUNDS, Row, fastest, psnr
from benchmarks.workload import load
from build_support import ROOT, library, web

Encode = Callable[[int], bytes]  # From a quality.

SETTINGS = {
    "quality 75": ours(quality=75),
    "quality 90": ours(quality=90),
    "lossless": ours(lossless=True),
    "paper": ours(profile="paper"),
}
PEERS = ("avif", "jxl")
RESULTS = ROOT / "build" / "benchmarks" / "web.json"


def as_large_as(size: int, encode: Encode) -> bytes:
    """The first quality's file that has at least `size` bytes."""
    return encode(bisect_left(range(99), size, lo=1, key=lambda quality: len(encode(quality))))


def peer_files(picture: Image.Image, size: int) -> Iterator[tuple[str, bytes]]:
    def jxl(quality: int) -> bytes:
        return bytes(imagecodecs.jpegxl_encode(np.asarray(picture), level=quality, effort=7))

    yield "avif", as_large_as(size, lambda quality: AVIF.encode(picture, quality=quality))
    yield "jxl", as_large_as(size, jxl)


def native_seconds(file: bytes, picture: Image.Image) -> float:
    c = ctypes.CDLL(str(next(library.FOLDER.glob("libhybridwebp.[sd]*"))))
    pointer, size = ctypes.c_void_p, ctypes.c_size_t
    c.HwNewDecoder.restype = pointer
    decoder = pointer(c.HwNewDecoder(ctypes.c_uint64(math.prod(picture.size)), 1))
    rgba = ctypes.create_string_buffer(4 * math.prod(picture.size))
    room = (rgba, size(4 * picture.width), size(len(rgba)))
    decode = partial(c.HwDecode, decoder, file, size(len(file)), 8, *room)
    if status := decode():
        raise click.ClickException(f"the C library fails with status {status}")
    seconds = fastest({"native": decode}, DECODE_ROUNDS)["native"]
    c.HwFreeDecoder(decoder)
    return seconds


def node_seconds(files: dict[str, bytes]) -> dict[str, float]:
    """By each file's suffix, which says who decodes it."""
    with tempfile.TemporaryDirectory() as folder:
        for suffix, data in files.items():
            Path(folder, suffix).write_bytes(data)
        command = ("node", web.WEB / "bench.js", web.FOLDER, folder)
        seconds: dict[str, float] = json.loads(subprocess.check_output(command))
    return seconds


def measure(name: str, pictures: list[Image.Image]) -> Row:
    totals = dict.fromkeys(("native", "hwebp", *PEERS), 0.0)
    for picture in pictures:
        files = {"hwebp": SETTINGS[name].encode(picture)}
        if "quality" in SETTINGS[name].settings:
            files.update(peer_files(picture, len(files["hwebp"])))
        totals["native"] += native_seconds(files["hwebp"], picture)
        for suffix, seconds in node_seconds(files).items():
            totals[suffix] += seconds
    megapixels = sum(math.prod(picture.size) for picture in pictures) / 1e6
    times = {key: 1000 * seconds / megapixels for key, seconds in totals.items()}
    return {
        "Setting": name,
        "C library, ms/MP": times["native"],
        "WebAssembly, ms/MP": times["hwebp"],
        "WebAssembly / C": times["hwebp"] / times["native"],
        **{f"@jsquash/{peer}, ms/MP": times[peer] or "" for peer in PEERS},
    }


def bytes_saved(picture: Image.Image, peer: Coder) -> int:
    """By our defaults, against the peer's best file that has no higher a PSNR."""

    def likeness(coder: Coder, quality: int) -> float:
        return psnr(picture, coder.decode(coder.encode(picture, quality=quality)))

    above = bisect_left(range(101), likeness(ours(), 75), lo=2, key=partial(likeness, peer))
    return len(peer.encode(picture, quality=above - 1)) - len(ours().encode(picture))


def break_even(pictures: list[Image.Image]) -> Iterator[Row]:
    """For the decoder alone. A page's scripts add 3 to 8%."""
    decoder = len(gzip.compress((web.FOLDER / "hybridwebp.wasm").read_bytes()))
    for peer in (Coder("jpeg", {"optimize": True, "progressive": True}), WEBP):
        saved = sum(bytes_saved(picture, peer) for picture in pictures) / len(pictures)
        yield {"In place of": peer.format, "Bytes saved": saved, "Pictures": decoder / saved}


@click.command(help=__doc__)
@click.option(
    "--images",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="A folder of pictures, in place of scikit-image's photos.",
)
def main(images: Path | None) -> None:
    pictures = load(images)
    if not pictures:
        raise click.UsageError(f"{images} has no pictures")
    rows = [measure(name, pictures) for name in SETTINGS]
    repaid = list(break_even(pictures))
    click.echo(f"{markdown(rows)}\n\n{markdown(repaid)}")
    node = subprocess.check_output(["node", "--version"], text=True).strip()
    about = conditions() | {"node": node, "images": str(images or "scikit-image")}
    RESULTS.parent.mkdir(parents=True, exist_ok=True)
    RESULTS.write_text(json.dumps(about | {"rows": rows, "break_even": repaid}, indent=2))


if __name__ == "__main__":
    main()

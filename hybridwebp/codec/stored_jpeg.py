"""JPEG files that are kept byte for byte."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from hybridwebp.codec.graph_models import read_model
from hybridwebp.codec.workers import QUICK_PIXELS, Result, interruptibly
from hybridwebp.errors import DecodeError, PictureError
from hybridwebp.format.options import Options
from hybridwebp.native.jpeg import JpegCall, stored_size
from hybridwebp.native.parsing import ParsedFile
from hybridwebp.picture.limits import blaming_the_picture, check_room, damaged
from hybridwebp.picture.picture import Picture

if TYPE_CHECKING:
    from hybridwebp.picture.reading import Description


@cache
def _model() -> bytes:
    return read_model("jpeg-1.bin")


def _run(work: Callable[[JpegCall], Result], threads: int, amount: int) -> Result:
    """`amount` is of pixels and bytes."""
    call = JpegCall(_model(), threads)
    return interruptibly(call, lambda: work(call), amount <= QUICK_PIXELS)


def store(jpeg: bytes, options: Options, threads: int) -> bytes:
    if not (size := stored_size(jpeg)):
        raise damaged("its JPEG header cannot be read")
    check_room(*size)
    return _run(lambda call: call.store(jpeg, options), threads, size[0] * size[1] + len(jpeg))


def rebuild(file: ParsedFile, threads: int) -> bytes:
    amount = file.header.width * file.header.height + file.jpeg_size
    return _run(lambda call: call.rebuild(file), threads, amount)


def describe(file: ParsedFile) -> "Description":
    """What `picture_in` will give, from the JPEG's headers alone."""
    from hybridwebp.picture.reading import Description, describe_jpeg

    try:
        return describe_jpeg(_run(lambda call: call.skeleton(file), 1, file.jpeg_size // 4))
    except PictureError:  # A JPEG that no decoder reads is stored all the same.
        header = file.header
        return Description((header.width, header.height), header.mode, header.depth, None, {})


def picture_in(jpeg: bytes) -> Picture:
    """What coding its pixels losslessly would keep. CMYK, which that refuses, is converted."""
    from hybridwebp.picture.preparation import Wishes, picture_of
    from hybridwebp.picture.reading import read_source

    try:
        with blaming_the_picture():
            source = read_source(jpeg, frame=0)
            picture = picture_of(source, Wishes("all", lossless=not source.loss))
            return replace(picture, pixels=picture.pixels.copy())  # Not of Pillow's class for JPEG.
    except PictureError as error:
        raise DecodeError(f"only its JPEG file can be had, not its pixels: {error}") from error

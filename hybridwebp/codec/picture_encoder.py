"""Hands a prepared picture to the encoder, which is in C."""

from collections.abc import Iterator
from typing import Any, NamedTuple, Self

from PIL import Image

from hybridwebp.codec import graph_models
from hybridwebp.codec.engine_choice import Engine
from hybridwebp.codec.workers import interruptibly, is_quick
from hybridwebp.errors import PictureError
from hybridwebp.format.header import MAX_PAPER_SIDE
from hybridwebp.format.options import PAPER_FLAG, Options
from hybridwebp.native.encoding import Encoding, Reel, Samples, metadata_fields
from hybridwebp.picture.animation import Animation
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.pixels import Pixels, depth_of, mode_of, size_of

BAND_PIXELS = 1 << 14
THOROUGH_METHOD = 5
# How many times longer than a plain encode a thorough one or a search may take.
SLOWDOWN = 16


def _copy(image: Image.Image) -> bytearray:
    """A band at a time, since `tobytes` holds its result twice."""
    stride, rows = image.width * len(image.mode), -(-BAND_PIXELS // image.width)
    samples = bytearray(stride * image.height)
    for top in range(0, image.height, rows):
        # Unlike `crop`, this does not mind a low Image.MAX_IMAGE_PIXELS.
        band = Image.new(image.mode, (image.width, min(rows, image.height - top)), None)
        band.paste(image, (0, -top))
        samples[stride * top : stride * (top + band.height)] = band.tobytes()
    return samples


def samples_of(pixels: Pixels) -> Samples:
    buffer = _copy(pixels) if isinstance(pixels, Image.Image) else pixels
    return Samples(buffer, *size_of(pixels), len(mode_of(pixels)), depth_of(pixels))


def _reel_of(animation: Animation) -> Reel:
    def frames() -> Iterator[tuple[Samples, int]]:
        return ((samples_of(pixels), duration) for pixels, duration in animation)

    return Reel(frames, animation.count, animation.loop)


class Input(NamedTuple):
    """What encoding needs of a Picture, so that Pillow's 4 bytes a pixel can be freed first."""

    samples: Samples
    unrounded: Samples | None
    metadata: dict[str, Any]
    notes: tuple[str, ...]
    omitted: tuple[str, ...]
    attachments: tuple[str, ...]
    animation: Animation | None

    @classmethod
    def of(cls, picture: Picture) -> Self:
        return cls(
            samples_of(picture.pixels),
            None if picture.unrounded is None else samples_of(picture.unrounded),
            metadata_fields(picture.metadata, picture.cicp, picture.dpi),
            picture.notes,
            picture.omitted,
            picture.attachments,
            picture.animation,
        )


def encode_to_target(
    given: Input,
    options: Options,
    engine: Engine,
    threads: int,
    size: int | None = None,
    psnr: float | None = None,
) -> tuple[bytes, list[str]]:
    """The file, and what the user should hear about the search for it."""
    width, height = given.samples.width, given.samples.height
    if options.is_paper and max(width, height) > MAX_PAPER_SIDE:
        limit = f"{PAPER_FLAG} allows 1 to {MAX_PAPER_SIDE} pixels a side"
        raise PictureError(f"the picture is {width}x{height}, but {limit}")
    if options.is_paper and given.animation:
        raise PictureError(f"{PAPER_FLAG} cannot hold an animation: choose a frame with --frame N")
    samples = _reel_of(given.animation) if given.animation else given.samples
    pixels = width * height * (given.animation.count if given.animation else 1)
    encoding = Encoding(
        options,
        engine.callback(options),
        own_engine=engine.name if engine.function else "",
        model=graph_models.model_to_write(options),
        threads=threads,
    )
    slowdown = SLOWDOWN ** (bool(size or psnr) + (options.method >= THOROUGH_METHOD))
    return interruptibly(
        encoding,
        lambda: encoding.encode(samples, given.metadata, given.unrounded, size, psnr),
        is_quick(options, pixels * slowdown),
    )

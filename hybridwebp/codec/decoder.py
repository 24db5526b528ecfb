"""hybridwebp.decode, decode_frames, decode_array and decode_jpeg."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PIL import Image

from hybridwebp.codec import graph_models
from hybridwebp.codec.engine_choice import EngineArgument, choose_engine
from hybridwebp.codec.workers import Result, interruptibly, is_quick, thread_ceiling
from hybridwebp.errors import DecodeError, EngineError, PictureError
from hybridwebp.format.header import MAX_SIDE, Flag
from hybridwebp.format.options import ModelFile, check_number
from hybridwebp.native.binding import Decoding, constant
from hybridwebp.native.parsing import ParsedFile
from hybridwebp.picture.animation import Animation, Frame, check_frame
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.pixels import Pixels

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Which of R, G, B and A the other modes have.
CHANNELS = {"L": (0,), "LA": (0, 3), "RGB": (0, 1, 2)}
ALLOWANCE = constant("HW_ANIMATION_ALLOWANCE")


def check_pixel_limit(file: ParsedFile, max_pixels: int | None) -> None:
    if max_pixels is not None:
        check_number("max_pixels", max_pixels, 1, 2**63)
    limit = max_pixels or Image.MAX_IMAGE_PIXELS or MAX_SIDE**2
    width, height = file.header.width, file.header.height
    if width * height > limit:
        excess = f"the picture is {width}x{height}, over the limit of {limit} pixels"
    elif width * height * file.frames > ALLOWANCE * limit:
        excess = (
            f"the animation has {file.frames} frames of {width}x{height}, "
            f"over {ALLOWANCE} times the limit of {limit} pixels"
        )
    else:
        return
    raise DecodeError(f"{excess}: raise it with --max-pixels if you trust the file")


def start_job(
    file: ParsedFile,
    engine: EngineArgument = "native",
    threads: int | None = None,
    max_pixels: int | None = None,
    model_file: ModelFile | None = None,
    *,
    unfiltered: bool = False,
) -> Decoding:
    header, ceiling = file.header, thread_ceiling(threads)
    check_pixel_limit(file, max_pixels)
    chosen, needs_own = choose_engine(engine), bool(header.flags & Flag.OWN_ENGINE)
    if needs_own and chosen.function is None:
        raise EngineError(f"the file needs the engine {file.engine_name}: pass it with --engine")
    if chosen.function is not None and not needs_own:
        raise EngineError(f"the file was not written with engine {chosen.name}: omit --engine")
    model = graph_models.model_to_read(header, model_file)
    return Decoding(
        file, chosen.callback(header), model=model, threads=ceiling, unfiltered=unfiltered
    )


def run_job(job: Decoding, call: Callable[[], Result]) -> Result:
    header = job.header
    return interruptibly(job, call, is_quick(header, header.width * header.height))


def decode_image(job: Decoding) -> Image.Image:
    """The next frame of an 8-bit file."""
    rgba = run_job(job, job.decode)
    mode, size = job.header.mode, (job.header.width, job.header.height)
    # This shares the buffer, but is read-only and cannot be RGB. So each way on makes one copy.
    mapped = Image.frombuffer("RGBA", size, rgba, "raw", "RGBA", 0, 1)
    if mode in ("L", "LA"):
        return mapped.getchannel("G") if mode == "L" else mapped.convert("LA")
    image = Image.new(mode, size, None)
    image.paste(mapped)
    return image


def _decode_samples(job: Decoding) -> "NDArray[Any]":
    import numpy as np

    header, rgba = job.header, run_job(job, job.decode)
    samples = np.frombuffer(rgba, f"uint{header.depth}").reshape(header.height, header.width, 4)
    if header.mode == "RGBA":
        return samples
    # NumPy copies a channel at a time several times faster than it copies a pixel at a time.
    return np.stack([samples[..., each] for each in CHANNELS[header.mode]], axis=-1)


def _decode_pixels(job: Decoding) -> Pixels:
    return decode_image(job) if job.header.depth == 8 else _decode_samples(job)


def _frames(job: Decoding) -> Iterator[Frame]:
    return (Frame(_decode_pixels(job), duration) for duration in job.file.durations)


def _labelled(pixels: Pixels, file: ParsedFile) -> Picture:
    return Picture(pixels, file.metadata, cicp=file.cicp, dpi=file.dpi)


def _rebuilt(file: ParsedFile, threads: int | None, max_pixels: int | None) -> bytes:
    from hybridwebp.codec.stored_jpeg import rebuild

    check_pixel_limit(file, max_pixels)
    return rebuild(file, thread_ceiling(threads))


def _picture_of_jpeg(file: ParsedFile, threads: int | None, max_pixels: int | None) -> Picture:
    from hybridwebp.codec.stored_jpeg import picture_in

    return picture_in(_rebuilt(file, threads, max_pixels))


def decode_jpeg(data: bytes, *, threads: int | None = None, max_pixels: int | None = None) -> bytes:
    """Gives back, byte for byte, the JPEG file that a .hwebp file holds."""
    if not (file := ParsedFile(data)).jpeg_size:
        raise DecodeError("the file holds pixels, and no JPEG file: use decode")
    return _rebuilt(file, threads, max_pixels)


def decode_picture(
    data: bytes,
    engine: EngineArgument,
    threads: int | None,
    max_pixels: int | None,
    model_file: ModelFile | None = None,
    frame: int | None = None,
) -> Picture:
    """The file's own samples, and all that it says of them. With no `frame`, an animation too."""
    index = check_frame(frame or 0, (file := ParsedFile(data)).frames)
    if file.jpeg_size:
        return _picture_of_jpeg(file, threads, max_pixels)
    start = partial(start_job, file, engine, threads, max_pixels, model_file)
    animation = Animation(lambda: _frames(start()), file.frames, file.loop)
    picture = _labelled(animation.at(index), file)
    return replace(picture, animation=animation) if frame is None and file.frames > 1 else picture


def displayed(picture: Picture) -> Image.Image:
    """Eight bits that look right under the profile in their `info`."""
    if picture.cicp or picture.depth == 16:
        from hybridwebp.picture.display import for_display

        try:
            image = for_display(picture.pixels, picture.cicp, picture.metadata)
        except PictureError as error:
            raise DecodeError(str(error)) from error
    else:
        image = picture.image
        image.info.update(picture.metadata.items())
    if picture.dpi:
        image.info["dpi"] = picture.dpi
    return image


def _shown(picture: Picture, fit: tuple[int, int] | None) -> Image.Image:
    if fit is not None:
        from hybridwebp.picture.shaping import shrunk

        picture = shrunk(picture, fit)
    return displayed(picture)


def decode(
    data: bytes,
    *,
    engine: EngineArgument = "native",
    threads: int | None = None,
    max_pixels: int | None = None,
    fit: tuple[int, int] | None = None,
    model_file: ModelFile | None = None,
) -> Image.Image:
    """Decodes the bytes of a .hwebp file to an image in mode L, LA, RGB or RGBA.

    Deeper samples are rounded, and HDR is tone-mapped. The image's `info` has its "icc_profile",
    and the file's "exif", "xmp" and "dpi". `max_pixels` defaults to PIL.Image.MAX_IMAGE_PIXELS.
    `fit` is a box to shrink into. `model_file` is for a file written with a model of your own.
    An animation gives its first frame.
    """
    return _shown(decode_picture(data, engine, threads, max_pixels, model_file, 0), fit)


def decode_frames(
    data: bytes,
    *,
    engine: EngineArgument = "native",
    threads: int | None = None,
    max_pixels: int | None = None,
    fit: tuple[int, int] | None = None,
    model_file: ModelFile | None = None,
) -> Iterator[Image.Image]:
    """Yields each frame as `decode` would, with its milliseconds in `info["duration"]`.

    A frame is decoded when it is asked for. A still is one frame, of duration 0.
    """

    def shown(picture: Picture, duration: int) -> Image.Image:
        image = _shown(picture, fit)
        image.info.update(duration=duration, loop=file.loop)
        return image

    if (file := ParsedFile(data)).jpeg_size:
        return iter([shown(_picture_of_jpeg(file, threads, max_pixels), 0)])
    job = start_job(file, engine, threads, max_pixels, model_file)
    return (shown(_labelled(pixels, file), duration) for pixels, duration in _frames(job))


def decode_array(
    data: bytes,
    *,
    engine: EngineArgument = "native",
    threads: int | None = None,
    max_pixels: int | None = None,
    model_file: ModelFile | None = None,
) -> "NDArray[Any]":
    """Decodes the bytes of a .hwebp file to its own samples: uint8 or uint16, as its depth says.

    The shape is (height, width) for grey, and otherwise (height, width, 2 to 4 channels).
    An animation gives its first frame.
    """
    import numpy as np

    if (file := ParsedFile(data)).jpeg_size:
        samples = np.atleast_3d(np.array(_picture_of_jpeg(file, threads, max_pixels).pixels))
    else:
        samples = _decode_samples(start_job(file, engine, threads, max_pixels, model_file))
    return samples[..., 0] if samples.shape[2] == 1 else samples

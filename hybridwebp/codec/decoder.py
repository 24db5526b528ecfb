"""hybridwebp.decode and hybridwebp.info."""

from dataclasses import asdict
from typing import Any

from PIL import Image

from hybridwebp.codec import graph_models
from hybridwebp.codec.engine_choice import EngineArgument, choose_engine
from hybridwebp.codec.workers import interruptibly, thread_ceiling
from hybridwebp.errors import DecodeError, EngineError
from hybridwebp.format.header import MAX_SIDE, Flag, Header
from hybridwebp.format.options import PROFILES, check_number
from hybridwebp.native import binding
from hybridwebp.native.parsing import ParsedFile


def check_pixel_limit(header: Header, max_pixels: int | None) -> None:
    if max_pixels is not None:
        check_number("max_pixels", max_pixels, 1, 2**63)
    limit = max_pixels or Image.MAX_IMAGE_PIXELS or MAX_SIDE**2
    if header.width * header.height > limit:
        raise DecodeError(
            f"the picture is {header.width}x{header.height}, over the limit of {limit} pixels: "
            "raise it with --max-pixels if you trust the file"
        )


def start_job(
    file: ParsedFile,
    engine: EngineArgument = "native",
    threads: int | None = None,
    max_pixels: int | None = None,
    *,
    unfiltered: bool = False,
) -> binding.Job:
    header, ceiling = file.header, thread_ceiling(threads)
    check_pixel_limit(header, max_pixels)
    chosen, needs_own = choose_engine(engine), bool(header.flags & Flag.OWN_ENGINE)
    if needs_own and chosen.function is None:
        raise EngineError(f"the file needs the engine {file.engine_name}: pass it with --engine")
    if chosen.function is not None and not needs_own:
        raise EngineError(f"the file was not written with engine {chosen.name}: omit --engine")
    model = graph_models.model_for(header)
    return binding.Job(
        header, chosen.callback(header), model=model, threads=ceiling, unfiltered=unfiltered
    )


def decode_image(job: binding.Job, file: ParsedFile) -> Image.Image:
    """The samples of an 8-bit file."""
    rgba = interruptibly(job, lambda: job.decode(file))
    mode, size = file.header.mode, (file.header.width, file.header.height)
    # This shares the buffer, but is read-only and cannot be RGB. So each way on makes one copy.
    mapped = Image.frombuffer("RGBA", size, rgba, "raw", "RGBA", 0, 1)
    if mode in ("L", "LA"):
        return mapped.getchannel("G") if mode == "L" else mapped.convert("LA")
    image = Image.new(mode, size, None)
    image.paste(mapped)
    return image


def decode(
    data: bytes,
    *,
    engine: EngineArgument = "native",
    threads: int | None = None,
    max_pixels: int | None = None,
) -> Image.Image:
    """Decodes the bytes of a .hwebp file to an image in mode L, LA, RGB or RGBA.

    The image's `info` has the file's "icc_profile", "exif" and "xmp". `max_pixels` defaults to
    PIL.Image.MAX_IMAGE_PIXELS.
    """
    file = ParsedFile(data)
    image = decode_image(start_job(file, engine, threads, max_pixels), file)
    image.info.update(file.metadata.items())
    return image


def info(data: bytes) -> dict[str, Any]:
    """Describes a .hwebp file without decoding its pixels. Later releases may add keys."""
    file = ParsedFile(data)
    header = file.header
    return {
        "version": header.version,
        "width": header.width,
        "height": header.height,
        "mode": header.mode,
        "bytes": len(file.data),
        "bpp": 8 * len(file.data) / (header.width * header.height),
        "profile": PROFILES[header.profile],
        "quality": header.quality / 100,
        "method": header.method,
        "K": header.K,
        **(asdict(header.paper()) if header.is_paper else {"model": header.model}),
        "engine": file.engine_name if header.flags & Flag.OWN_ENGINE else None,
        "tiles": len(header.tiles),
        "metadata": list(file.metadata),
    }

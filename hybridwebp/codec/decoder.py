"""hybridwebp.decode and hybridwebp.info."""

from dataclasses import asdict
from typing import Any

from PIL import Image

from hybridwebp.codec import container, graph_models
from hybridwebp.codec.engine_choice import Engine, EngineArgument, choose_engine
from hybridwebp.codec.workers import spread, thread_ceiling
from hybridwebp.errors import DecodeError, EngineError
from hybridwebp.format.header import MACROBLOCK, MAX_SIDE, Flag, Header
from hybridwebp.format.options import PROFILES, check_number
from hybridwebp.native import binding

BAND_PIXELS = 1 << 17  # A band's RGBA stays in the processor's cache on its way to the image.
LEAST_BAND_ROWS = 64


def check_pixel_limit(header: Header, max_pixels: int | None) -> None:
    if max_pixels is not None:
        check_number("max_pixels", max_pixels, 1, 2**63)
    limit = max_pixels or Image.MAX_IMAGE_PIXELS or MAX_SIDE**2
    if header.width * header.height > limit:
        raise DecodeError(
            f"the picture is {header.width}x{header.height}, over the limit of {limit} pixels: "
            "raise it with --max-pixels if you trust the file"
        )


def start_job(file: container.Container, engine: Engine, unfiltered: bool = False) -> binding.Job:
    needs_own = bool(file.header.flags & Flag.OWN_ENGINE)
    if needs_own and engine.function is None:
        raise EngineError(f"the file needs the engine {file.engine_name}: pass it with --engine")
    if engine.function is not None and not needs_own:
        raise EngineError(f"the file was not written with engine {engine.name}: omit --engine")
    model = graph_models.model_for(file.header)
    return binding.Job(
        file.header, engine.callback(file.header), model=model, unfiltered=unfiltered
    )


def decode_frame(job: binding.Job, file: container.Container, threads: int) -> binding.Frame:
    frame = binding.Frame(file.header)

    def decode_tile(tile: int) -> int:
        checksum = job.decode_tile(frame, tile, file.tiles[tile])
        if file.alphas:
            job.decode_alpha(frame, tile, file.alphas[tile])
        return checksum

    checksums = spread(job, decode_tile, range(len(file.tiles)), threads)
    if binding.join_checksums(checksums) != file.header.checksum:
        mismatch = "the decoded picture does not match the encoder's checksum"
        if file.header.flags & Flag.OWN_ENGINE:
            raise EngineError(f"{mismatch}: the engine does not repeat {file.engine_name} exactly")
        raise DecodeError(f"damaged file: {mismatch}")
    job.join_tiles(frame)
    return frame


def render(job: binding.Job, frame: binding.Frame, threads: int) -> Image.Image:
    header = job.header
    image = Image.new(header.mode, (header.width, header.height), None)

    def render_band(rows: range) -> None:
        rgba = job.render_band(frame, rows)
        band = Image.frombuffer("RGBA", (header.width, len(rows)), rgba, "raw", "RGBA", 0, 1)
        if header.flags & Flag.GREY:
            _, green, _, alpha = band.split()
            band = Image.merge("LA", (green, alpha)) if header.mode == "LA" else green
        image.paste(band, (0, rows.start))

    step = max(BAND_PIXELS // header.width // MACROBLOCK * MACROBLOCK, LEAST_BAND_ROWS)
    bands = [range(top, min(top + step, header.height)) for top in range(0, header.height, step)]
    spread(job, render_band, bands, threads)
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
    ceiling = thread_ceiling(threads)
    file = container.read(data)
    check_pixel_limit(file.header, max_pixels)
    job = start_job(file, choose_engine(engine))
    image = render(job, decode_frame(job, file, ceiling), ceiling)
    image.info.update(file.metadata.items())
    return image


def info(data: bytes) -> dict[str, Any]:
    """Describes a .hwebp file without decoding its pixels. Later releases may add keys."""
    file = container.read(data)
    header = file.header
    return {
        "version": container.VERSION,
        "width": header.width,
        "height": header.height,
        "mode": header.mode,
        "bytes": len(data),
        "bpp": 8 * len(data) / (header.width * header.height),
        "profile": PROFILES[header.profile],
        "quality": header.quality / 100,
        "method": header.method,
        "K": header.K,
        **(asdict(header.paper()) if header.is_paper else {"model": header.model}),
        "engine": file.engine_name if header.flags & Flag.OWN_ENGINE else None,
        "tiles": len(file.tiles),
        "metadata": list(file.metadata),
    }

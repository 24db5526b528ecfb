"""hybridwebp.info."""

from dataclasses import asdict
from typing import Any

from hybridwebp.format.header import Flag, Header
from hybridwebp.format.options import PROFILES, TUNES
from hybridwebp.native.binding import OWN_MODEL
from hybridwebp.native.parsing import ParsedFile


def _chroma(header: Header) -> str | None:
    if header.flags & Flag.GREY:
        return None
    return "444" if header.flags & (Flag.FULL_CHROMA | Flag.LOSSLESS) else "420"


def _of_jpeg(file: ParsedFile) -> dict[str, Any]:
    from hybridwebp.codec.stored_jpeg import describe

    (width, height), mode, _, dpi, metadata = describe(file)
    return {
        "width": width,
        "height": height,
        "mode": mode,
        "chroma": None,
        "dpi": dpi,
        "metadata": list(metadata),
        "jpeg_bytes": file.jpeg_size,
        "modelled": file.is_jpeg_modelled,
    }


def info(data: bytes) -> dict[str, Any]:
    """Describes a .hwebp file without decoding its pixels. Later releases may add keys."""
    file = ParsedFile(data)
    header, size = file.header, len(file.data)
    is_tuned = header.version > 1 and not header.is_lossless
    facts = {
        "version": header.version,
        "width": header.width,
        "height": header.height,
        "mode": header.mode,
        "depth": header.depth,
        "frames": file.frames,
        "duration": file.duration,
        "loop": file.loop,
        "bytes": size,
        "bpp": 8 * size / (header.width * header.height * file.frames),
        "profile": PROFILES[header.profile],
        "lossless": header.is_lossless,
        "quality": header.quality / 100,
        "method": header.method,
        "K": header.K,
        "tune": TUNES[header.tune] if is_tuned else None,
        "chroma": _chroma(header),
        "grain": bool(header.flags & Flag.GRAIN),
        **(asdict(header.paper()) if header.is_paper else {"model": header.model}),
        "model_hash": f"{header.model_hash:08x}" if header.model == OWN_MODEL else None,
        "engine": file.engine_name if header.flags & Flag.OWN_ENGINE else None,
        "tiles": len(header.tiles),
        "cicp": file.cicp,
        "dpi": file.dpi,
        "metadata": list(file.metadata),
        "holds": "jpeg" if file.jpeg_size else "pixels",
    }
    return facts | _of_jpeg(file) if file.jpeg_size else facts

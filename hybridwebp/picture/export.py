"""Saves a decoded picture in an everyday format, with the look it had."""

import io
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import IO, Any

from PIL import Image

from hybridwebp.errors import DecodeError, EngineError, PictureError
from hybridwebp.picture.animation import TOO_BRIEF, USUAL_DURATION, Animation, Frame, framewise
from hybridwebp.picture.output import Contents
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.pixels import Pixels, in_mode, size_of
from hybridwebp.picture.writing.formats import FORMATS as FORMATS
from hybridwebp.picture.writing.formats import LAID_ON_WHITE, Format, nearest_mode

SQUARE_TOLERANCE = 0.01
UNCOMPRESSED = ("ppm", "pgm", "pnm", "bmp", "tga")
ROW_PADDING, HEADER_ROOM = 3, 1 << 16
SLOWED = f"browsers will show its frames of {TOO_BRIEF} ms or less for {USUAL_DURATION}"


class _NamedBuffer(io.BytesIO):
    """Given a name in place of a format, Pillow imports only the plugin that it needs."""

    name: str


def _saved(image: Image.Image, suffix: str, settings: Mapping[str, Any]) -> bytes:
    buffer = _NamedBuffer()
    buffer.name = f"picture.{suffix}"
    if suffix in UNCOMPRESSED:
        # A buffer that grows step by step leaves copies of itself on the heap.
        buffer.seek(image.height * (image.width * len(image.mode) + ROW_PADDING) + HEADER_ROOM)
        buffer.write(b"\0")
        buffer.seek(0)
    image.save(buffer, **settings)
    if suffix in UNCOMPRESSED:
        buffer.truncate()
    return buffer.getvalue()


def _superseded(old: Image.Image, new: Image.Image) -> Image.Image:
    if new is not old:
        old.close()  # Frees its pixels, whoever still refers to it.
    return new


def _in_mode(image: Image.Image, mode: str, notes: list[str]) -> Image.Image:
    if image.mode == mode:
        return image
    if image.mode.endswith("A") and not mode.endswith("A"):
        transparency = image.getchannel("A").point(range(255, -1, -1))
        if transparency.getbbox():
            notes.append(LAID_ON_WHITE)
            image.paste("white", mask=transparency)
        del transparency
    return _superseded(image, image.convert(mode))


def _described(picture: Picture, target: Format, notes: list[str]) -> tuple[Pixels, dict[str, Any]]:
    """The pixels to save, and the settings with which Pillow says the rest."""
    pixels, settings = picture.pixels, dict(target.settings)
    if picture.metadata or picture.cicp or picture.depth == 16:
        from hybridwebp.picture.writing.colour import settle_for
        from hybridwebp.picture.writing.metadata import metadata_settings

        pixels, colour = settle_for(picture, target, notes)
        settings |= metadata_settings(picture.metadata, colour.cicp, target.family, notes)
        if colour.profile:
            settings["icc_profile"] = colour.profile
    if picture.depth == 16 and not target.holds_depth:
        notes.append("the output format has only 8 bits: rounded the picture's 16 bits")
    if picture.dpi and target.holds_dpi:
        settings["dpi"] = picture.dpi
    elif picture.dpi and not math.isclose(*picture.dpi, rel_tol=SQUARE_TOLERANCE):
        notes.append("the output format cannot hold the resolution: the picture will look squashed")
    return pixels, settings


def turned_upright(picture: Picture) -> Picture:
    """The Pillow plugin stores pixels as it gets them, beside the caller's EXIF."""
    if "exif" not in picture.metadata:
        return picture
    if picture.animation:
        return framewise(turned_upright, picture)
    from hybridwebp.picture.geometry import turned_dpi, upright
    from hybridwebp.picture.metadata.exif import orientation_of
    from hybridwebp.picture.metadata.kept import Changes, truthful

    try:
        orientation = orientation_of(picture.metadata["exif"])
    except ValueError:
        return picture
    if (pixels := upright(picture.pixels, orientation)) is picture.pixels:
        return picture
    metadata = truthful(picture.metadata, Changes(size=size_of(pixels)), [])
    dpi = turned_dpi(picture.dpi, orientation)
    return replace(picture, pixels=pixels, metadata=metadata, dpi=dpi)


def _write_frames(
    file: IO[bytes], picture: Picture, suffix: str, rate: dict[str, Any]
) -> list[str]:
    """Gives what the format could not hold."""
    from hybridwebp.picture.writing import animated, deep, gif

    target, still, notes = FORMATS[suffix], replace(picture, animation=None), list[str]()
    mode, labelled = nearest_mode(picture.mode, target), _described(still, target, notes)[1]
    stored = picture.animation or Animation(lambda: [Frame(picture.pixels, 0)], 1, 1)

    def frames() -> Iterator[Frame]:
        for pixels, duration in stored:
            if duration <= TOO_BRIEF and target.family:
                notes.append(SLOWED)
            pixels = _described(replace(still, pixels=pixels), target, notes)[0]
            yield Frame(in_mode(pixels, mode), duration)

    def save(pixels: Pixels, has_labels: bool, **more: Any) -> bytes:
        settings = {**(labelled if has_labels else target.settings), **rate, **more}
        if isinstance(pixels, Image.Image):
            return _saved(pixels, suffix, settings)
        return deep.saved(pixels, target.family, settings)

    writers = {"png": animated.write_png, "webp": animated.write_webp, "avif": animated.write_avif}
    if target.family:
        writers[target.family](file, replace(stored, read=frames), save, notes)
    else:
        gif.write_gif(file, replace(stored, read=frames), notes)
    return list(dict.fromkeys(notes))


def export(picture: Picture, suffix: str, quality: int | None = None) -> tuple[Contents, list[str]]:
    """The file, and what the format could not hold. Uses the pixels up, to save memory."""
    target, notes = FORMATS[suffix], list[str]()
    mode = nearest_mode(picture.mode, target)
    rate = {} if quality is None else {"quality": quality, "lossless": False, "exact": False}
    if picture.animation and not target.moves:
        moving = ", ".join(name for name, each in FORMATS.items() if each.moves)
        raise PictureError(
            f"{suffix} cannot hold an animation ({picture.animation.count} frames): "
            f"choose one with --frame N, or write one of {moving}"
        )
    try:
        if picture.animation:
            import tempfile

            spool = tempfile.TemporaryFile()  # noqa: SIM115 - whoever writes it out closes it
            return spool, _write_frames(spool, picture, suffix, rate)
        if suffix == "gif":
            notes = _write_frames(buffer := io.BytesIO(), picture, suffix, rate)
            return buffer.getvalue(), notes
        pixels, settings = _described(picture, target, notes)
        settings |= rate
        if target.family == "tiff":
            from hybridwebp.picture.writing import tiff

            return tiff.saved(pixels, settings), notes
        if not isinstance(pixels, Image.Image):
            from hybridwebp.picture.writing import deep

            return deep.saved(deep.in_mode(pixels, mode, notes), target.family, settings), notes
        if isinstance(picture.pixels, Image.Image):
            _superseded(picture.pixels, pixels)
        pixels.info = {}
        return _saved(_in_mode(pixels, mode, notes), suffix, settings), notes
    except (DecodeError, EngineError, MemoryError):
        raise
    except Exception as error:  # Writers refuse sizes and metadata each in their own way.
        raise PictureError(f"cannot write it as {suffix}: {error}") from error

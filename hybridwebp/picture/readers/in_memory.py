"""Reads a caller's image or array.

Where Pillow has misread the file behind an image, that file is read again. Whatever the caller has
changed since opening it still counts.
"""

import io
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from PIL import Image

from hybridwebp.picture.attachments import attachments_of
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.choice import is_misread_by_pillow, read_file
from hybridwebp.picture.readers.frames import choose_frame, current_frame, frames_of
from hybridwebp.picture.readers.labels import labels_in
from hybridwebp.picture.readers.source import COLOUR_KEYS, Info, Source, without_colour

# Pillow's names for the formats that have a reader here.
DOUBTED_FORMATS = ("PNG", "JPEG", "TIFF", "AVIF", "HEIF", "JXL", "JPEG2000", "PPM")
EDITABLE_KEYS = ("icc_profile", "exif", "xmp")


class DeeperImage:
    """An image of 8 bits that knows the samples which it shows."""

    def deeper(self) -> tuple[Source, Image.Image] | None:
        """Those samples, and the image as it was opened."""
        raise NotImplementedError


def _is_loaded(image: Image.Image) -> bool:
    return getattr(image, "_im", None) is not None


@contextmanager
def _file_behind(image: Any) -> Iterator[BinaryIO | None]:
    """The file that the image was opened from, if that can still be had."""
    with ExitStack() as stack:
        # Loading closes `fp`, or puts something else there. Formats with frames keep `_fp`.
        file: Any = getattr(image, "_fp" if _is_loaded(image) else "fp", None)
        if image.format == "JXL" and hasattr(image, "fc"):  # Its plugin keeps the file's contents.
            file = io.BytesIO(image.fc)
        try:
            stack.callback(file.seek, file.tell())
        except (AttributeError, ValueError):
            file = None
            with suppress(AttributeError, OSError, TypeError):
                if (path := Path(image.filename)).is_file():
                    file = stack.enter_context(path.open("rb"))
        yield file


def _opened_afresh(image: Image.Image, file: BinaryIO) -> Image.Image:
    """In the state that the image would have, if nobody had changed it."""
    file.seek(0)
    fresh = Image.open(file)
    if fresh.tell() != current_frame(image):
        fresh.seek(current_frame(image))
    if _is_loaded(image):
        fresh.load()
    return fresh


def _has_same_pixels(image: Image.Image, fresh: Image.Image) -> bool:
    if (image.size, image.mode) != (fresh.size, fresh.mode):
        return False
    return not _is_loaded(image) or image.tobytes() == fresh.tobytes()


def _in_colour_of(source: Source, info: Info) -> Source:
    colour_info = {key: info[key] for key in COLOUR_KEYS if key in info}
    return replace(source, info=without_colour(source.info) | colour_info)


def _with_edited_labels(source: Source, info: Info, fresh_info: Info) -> Source:
    edits = {key: info.get(key) for key in EDITABLE_KEYS if info.get(key) != fresh_info.get(key)}
    source = replace(source, info=source.info | edits)
    if "exif" in edits:
        source = replace(source, orientation=labels_in(info).orientation)
    return _in_colour_of(source, edits) if "icc_profile" in edits else source


def _read_anew(
    image: Image.Image, frame: int | None, by_pillow: Callable[[], Source]
) -> Source | None:
    """None if Pillow's reading stands."""
    if isinstance(image, DeeperImage) and (found := image.deeper()):
        choose_frame(1, frame)
        source, fresh = found
        is_same = _has_same_pixels(image, fresh)
        return _with_edited_labels(source, image.info, fresh.info) if is_same else None
    if image.format not in DOUBTED_FORMATS:
        return None
    with _file_behind(image) as file:
        try:
            if not file or not is_misread_by_pillow(file):
                return None
            fresh = _opened_afresh(image, file)
        except Exception:  # The name may stand for another file by now.
            if _is_loaded(image):
                return None
            raise
        source = read_file(file, frame)
        if not _has_same_pixels(image, fresh):  # But they are still in the file's colour space.
            source = _in_colour_of(by_pillow(), source.info)
        return _with_edited_labels(source, image.info, fresh.info)


def _origin(image: Image.Image) -> dict[str, Any]:
    """Fields of Source. Ask before reading the pixels, since that lets go of the file."""
    with _file_behind(image) as file:
        return {"attachments": attachments_of(file) if file else (), "is_copy": not image.format}


def read_image(image: Any, frame: int | None) -> Source:
    if not isinstance(image, Image.Image):
        from hybridwebp.picture.readers.samples import read_array

        choose_frame(1, frame)
        return read_array(image)

    def by_pillow() -> Source:
        return pillow.read_image(image, frame)

    origin = _origin(image)
    return replace(_read_anew(image, frame, by_pillow) or by_pillow(), **origin)


def read_current_frame(image: Image.Image, colour_info: Info | None) -> Source:
    """`colour_info` stands in for what the image says about its colour."""
    is_doubted = image.format in DOUBTED_FORMATS or isinstance(image, DeeperImage)
    frames, origin, source = frames_of(image) if is_doubted else [], _origin(image), None
    if current_frame(image) in frames:
        frame = frames.index(current_frame(image))
        source = _read_anew(image, frame, lambda: pillow.read_current_frame(image))
    if source and colour_info is not None:
        source = _in_colour_of(source, colour_info)
    return replace(source or pillow.read_current_frame(image, colour_info), **origin)

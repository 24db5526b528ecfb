"""Chooses one frame of an animation, or one page of a document."""

from typing import Any

from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.format.options import check_number

TIFF_SUBFILE_TYPE = 254
TIFF_PREVIEW_OR_MASK = 0b101
MPO_ENTRIES = 0xB002


def current_frame(image: Image.Image) -> int:
    """An image that has been pickled or deeply copied has one frame, and has lost its number."""
    try:
        return max(image.tell(), 0)
    except AttributeError:
        return 0


def _tiff_pages(image: Any) -> list[int]:
    pages, start = [], image.tell()
    for index in range(image.n_frames):
        image.seek(index)
        if not image.tag_v2.get(TIFF_SUBFILE_TYPE, 0) & TIFF_PREVIEW_OR_MASK:
            pages.append(index)
    image.seek(start)
    return pages or [start]


def _mpo_views(image: Any) -> list[int]:
    """The primary picture and any stereo or panorama views, but no gain map or preview."""
    kinds = [entry["Attribute"]["MPType"] for entry in image.mpinfo[MPO_ENTRIES]]
    return [index for index, kind in enumerate(kinds) if not index or "Multi-Frame" in kind]


def frames_of(image: Image.Image) -> list[int]:
    """Pillow's numbers for the frames that are pictures in their own right."""
    if image.format == "PSD" or not getattr(image, "is_animated", False):
        return [current_frame(image)]  # A Photoshop file opens at the composite of its layers.
    if image.format == "TIFF":
        return _tiff_pages(image)
    if image.format == "MPO":
        return _mpo_views(image)
    return list(range(getattr(image, "n_frames", 1)))


def choose_frame(count: int, frame: int | None) -> int:
    if frame is None:
        if count > 1:
            raise PictureError(
                f"this is an animation or has several pages ({count} frames): "
                f"choose one with --frame N, from 0 to {count - 1}"
            )
        return 0
    check_number("frame", frame, 0, 2**31)
    if frame >= count:
        frames = "the only one is 0" if count == 1 else f"they run from 0 to {count - 1}"
        raise PictureError(f"there is no frame {frame}: {frames}")
    return int(frame)

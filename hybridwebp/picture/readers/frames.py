"""Takes an animation whole, or chooses one frame of it, or one page of a document."""

from dataclasses import replace
from typing import Any

from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.picture.animation import Animation, check_frame
from hybridwebp.picture.limits import check_frames
from hybridwebp.picture.pixels import (
    as_deep,
    depth_of,
    in_mode,
    is_grey,
    least_alpha,
    mode_of,
    size_of,
)
from hybridwebp.picture.readers.source import Source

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
    # An animated PNG may start with a picture for the viewers that cannot play it.
    return list(range(getattr(image, "default_image", 0), getattr(image, "n_frames", 1)))


def choose_frame(count: int, frame: int | None) -> int:
    if frame is None:
        if count > 1:
            raise PictureError(
                f"it holds several pictures ({count} frames): choose one with --frame N, "
                f"from 0 to {count - 1}, or give each a file with --frame all"
            )
        return 0
    return check_frame(frame, count)


def uniform(animation: Animation, keeps_alpha: bool = False) -> Animation:
    """All frames in the least form that holds each. Files use alpha just to lay frames on."""
    has_colour = has_alpha = is_deep = False
    for pixels, _ in animation:
        has_colour, is_deep = has_colour or not is_grey(pixels), is_deep or depth_of(pixels) == 16
        if not has_alpha:
            has_alpha = mode_of(pixels).endswith("A") if keeps_alpha else least_alpha(pixels) < 1
    mode = ("RGB" if has_colour else "L") + "A" * has_alpha
    return animation.changed(lambda each: in_mode(as_deep(each) if is_deep else each, mode))


def taken_from(animation: Animation, like: Source, frame: int | None) -> Source:
    """The whole, unless a frame is named. `like` has the labels, and pixels of the same size."""
    if frame is None and animation.count > 1:
        check_frames(size_of(like.pixels), animation.count)
        return like.playing(uniform(animation))
    check_frames(size_of(like.pixels), (index := choose_frame(animation.count, frame)) + 1)
    return replace(like, pixels=animation.at(index))

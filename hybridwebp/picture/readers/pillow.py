"""Reads what Pillow reads rightly, and any image that is already in memory."""

import io
from collections.abc import Iterator

from PIL import Image

from hybridwebp.picture.animation import Animation, Frame, as_browsers_time
from hybridwebp.picture.colour import profiles
from hybridwebp.picture.colour.description import DAMAGED, declared_profile
from hybridwebp.picture.limits import check_frames, check_size
from hybridwebp.picture.metadata.exif import Tag
from hybridwebp.picture.readers.frames import choose_frame, current_frame, frames_of, taken_from
from hybridwebp.picture.readers.labels import Labels, labels_of
from hybridwebp.picture.readers.source import CMYK_LOSS, Info, Source, without_colour
from hybridwebp.picture.structure.gif import gif_plays

ANIMATED_FORMATS = ("AVIF", "GIF", "HWEBP", "PNG", "WEBP")
CUT_TO_8_BITS = "Pillow reads only 8 of their 16 bits"
LOSS_OF_MODE = {
    "CMYK": CMYK_LOSS,
    **{mode: f"{mode} is converted to RGB" for mode in ("LAB", "HSV", "YCbCr")},
    **dict.fromkeys(("La", "RGBa"), "they are premultiplied by alpha"),
}


def _from_palette(image: Image.Image) -> Image.Image:
    palette = image.getpalette() or []
    is_grey = palette[0::3] == palette[1::3] == palette[2::3]
    colour = image.convert("RGBA" if image.has_transparency_data else "RGB")
    return colour.convert(colour.mode.replace("RGB", "L")) if is_grey else colour


def _channels(image: Image.Image) -> Image.Image:
    """As grey or RGB, with any transparency as alpha: the image itself, if it is so already."""
    if image.mode in ("P", "PA"):
        return _from_palette(image)
    colour = "L" if image.mode in ("1", "L", "LA", "La") else "RGB"
    mode = colour + "A" * image.has_transparency_data
    return image if image.mode == mode else image.convert(mode)


def _printed(image: Image.Image, info: Info, notes: list[str]) -> Image.Image:
    """From CMYK to sRGB."""
    profile = declared_profile(info, notes)
    if profile and profile[profiles.SPACE] == profiles.CMYK:
        from hybridwebp.picture.colour.shallow_transforms import through_profile

        try:
            return through_profile(image, profile)
        except ValueError:
            notes.append(DAMAGED)
    return image.convert("RGB")


def _deep_grey(image: Image.Image, labels: Labels) -> Source:
    """From mode I;16, I or F."""
    import numpy as np

    from hybridwebp.picture.readers.samples import keyed, source_of, usual_layout

    samples, white = np.asarray(image), None
    if image.mode.startswith("I;16") or (image.mode == "I" and image.format in ("PNG", "PPM")):
        bits = getattr(image, "tag_v2", {}).get(Tag.BitsPerSample, (16,))[0]
        samples, white = samples.astype(np.uint16), 2**bits - 1
        if isinstance(key := image.info.get("transparency"), int):
            samples = keyed(samples, key)
    return source_of(samples, usual_layout(samples, white), labels)


def read_current_frame(image: Image.Image, labels: Labels | None = None) -> Source:
    """`labels` stand in for the image's own."""
    check_size(*image.size)
    tiles = getattr(image, "tile", None) or []
    is_cut = any(
        name == "SGI16" or (name == "sgi_rle" and rest[-1][2] > 1) for name, *rest in tiles
    )
    loss = CUT_TO_8_BITS if is_cut else LOSS_OF_MODE.get(image.mode)
    image.load()
    info, orientation, dpi = labels or labels_of(image)
    if image.mode == "F" or image.mode.startswith("I"):
        return _deep_grey(image, Labels(info, orientation, dpi))
    notes: list[str] = []
    has_palette = image.mode in ("P", "PA")
    if image.mode == "CMYK":
        pixels, info = _printed(image, info, notes), without_colour(info)
    else:
        pixels = _channels(image)
    return Source(pixels, info, orientation, dpi, loss, tuple(notes), has_palette=has_palette)


def plays_of(image: Image.Image) -> int:
    loop = image.info.get("loop")
    return gif_plays(loop) if image.format == "GIF" else loop or 0


def _animation(image: Image.Image, frames: list[int]) -> Animation:
    """Each pass leaves the image at the frame where it was, since it may be the caller's."""
    start, shown = image.tell(), dict[int, float]()

    def read() -> Iterator[Frame]:
        times = as_browsers_time(shown[index] for index in frames)
        try:
            for index in frames:
                image.seek(index)
                pixels, shown[index] = (
                    read_current_frame(image).pixels,
                    image.info.get("duration", 0),
                )
                duration = int(shown[index]) if image.format == "HWEBP" else next(times)
                yield Frame(image.copy() if pixels is image else pixels, duration)
        finally:
            image.seek(start)

    return Animation(read, len(frames), plays_of(image))


def read_opened(image: Image.Image, frame: int | None) -> Source:
    frames = frames_of(image)
    if len(frames) > 1 and image.format in ANIMATED_FORMATS:
        if frame is None:
            check_frames(image.size, len(frames))
            animation = _animation(image, frames)
            return taken_from(animation, read_current_frame(image), frame)
        check_frames(image.size, choose_frame(len(frames), frame) + 1)
    if (chosen := frames[choose_frame(len(frames), frame)]) != current_frame(image):
        image.seek(chosen)
    return read_current_frame(image)


def read(data: bytes, frame: int | None) -> Source:
    with io.BytesIO(data) as file:  # The image would hold on to it.
        return read_opened(Image.open(file), frame)

"""Brings samples of any type, range and meaning to grey or RGB from black to white."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hybridwebp.errors import PictureError
from hybridwebp.picture.arrays import WHITE, Samples, bands, image_of, rounded
from hybridwebp.picture.colour import profiles
from hybridwebp.picture.colour.description import DAMAGED, declared_profile
from hybridwebp.picture.limits import check_size
from hybridwebp.picture.pixels import Deep, Pixels, as_deep, as_image
from hybridwebp.picture.readers.labels import Labels
from hybridwebp.picture.readers.source import CMYK_LOSS, Source, without_colour

MOST_HIGHLIGHT = 16  # Floats up to here are taken for 0 to 1 with highlights, not for 0 to 255.
INKS = 4
VIDEO_BLACK, VIDEO_WHITE = 16, 235
FURTHER_CHANNELS = "left out channels that are neither colour nor alpha"
FURTHER_CHANNELS_LOSS = "it has more channels than colour and alpha"
WHITES = {"uint8": 255, "uint16": WHITE}


@dataclass(frozen=True)
class Layout:
    """What the last axis of an array holds."""

    colours: int  # 1 for grey, 3 for RGB, or INKS.
    white: float | None  # None if the file does not settle the range.
    alpha: bool = False  # Whether the channel after the colours is that. Any others are left out.
    black: float = 0
    premultiplied: bool = False
    inverted: bool = False
    matte: float = 0  # What premultiplied colours were laid on: 0 for black, or 1 for white.


def usual_layout(samples: Samples, white: float | None, **rest: Any) -> Layout:
    """For grey or RGB, with or without alpha."""
    channels = np.atleast_3d(samples).shape[2]
    return Layout(3 if channels > 2 else 1, white, channels in (2, 4), **rest)


def visible(samples: Samples, layout: Layout) -> Any:
    """NumPy's `where` for the pixels that are not wholly transparent."""
    return samples[..., layout.colours, None] > 0 if layout.alpha else np.True_


def _guess_range(samples: Samples, notes: list[str], where: Any = True) -> tuple[float, float]:
    """Black and white, where the type of the samples does not settle them."""
    finite = np.isfinite(samples)
    if not finite.all(where=where):
        notes.append("some samples are not finite: NaN became black, and infinity black or white")
    finite &= where
    low, high = (float(end(samples, where=finite, initial=0)) for end in (np.min, np.max))
    if samples.dtype.kind == "f" and low >= 0 and high <= 1:
        return 0, 1
    white = 255 if MOST_HIGHLIGHT < high <= 255 and low >= 0 else max(high, 1)
    notes.append(
        f"the range of the samples is ambiguous: took {low:g} as black, {white:g} as white"
    )
    return low, white


def _loss(samples: Samples, layout: Layout) -> str | None:
    causes = {
        "they are floating-point numbers": samples.dtype.kind == "f",
        "they are signed": samples.dtype.kind == "i",
        "they have more than 16 bits": layout.white is None or layout.white > WHITE,
        "they are in the narrow range of video": layout.black != 0,
        "they are premultiplied by alpha": layout.premultiplied and not layout.matte,
        CMYK_LOSS: layout.colours == INKS,
        FURTHER_CHANNELS_LOSS: samples.shape[2] > layout.colours + layout.alpha,
    }
    return next((cause for cause, applies in causes.items() if applies), None)


def _scaled(samples: Samples, layout: Layout, notes: list[str]) -> Deep:
    colours, black, white = layout.colours, layout.black, layout.white
    if white is None:
        black, white = _guess_range(samples[..., :colours], notes, visible(samples, layout))
    alpha_range = (black, white)
    if layout.alpha and layout.white is None:
        alpha_range = _guess_range(samples[..., colours], [])
    ranges = np.array([(black, white)] * colours + [alpha_range] * layout.alpha)
    result = np.empty(samples.shape, np.uint16)
    for rows in bands(samples):
        band = np.nan_to_num((samples[rows] - ranges[:, 0]) / np.ptp(ranges, axis=1), posinf=1)
        if layout.premultiplied:
            alpha = band[..., colours:]
            band[..., :colours] -= layout.matte * (1 - alpha)
            band[..., :colours] /= np.where(alpha > 0, alpha, np.inf)
        if layout.inverted:
            band[..., :colours] = 1 - band[..., :colours]
        result[rows] = rounded(band)
    return result


def _printed(inks: Deep, profile: bytes | None, notes: list[str]) -> Deep:
    """From CMYK, and alpha if there is any, to sRGB."""
    result = inks[..., 1:].copy()
    if profile and profile[profiles.SPACE] == profiles.CMYK:
        from hybridwebp.picture.colour.deep_transforms import transformed

        try:
            result[..., :3] = transformed(inks[..., :INKS], profile)
            return result
        except ValueError:
            notes.append(DAMAGED)
    for rows in bands(inks):
        paper = 1 - inks[rows] / WHITE
        result[rows, :, :3] = rounded(paper[..., :3] * paper[..., 3:INKS])
    return result


def source_of(samples: Samples, layout: Layout, labels: Labels) -> Source:
    samples, info = np.atleast_3d(samples), labels.info
    if layout.premultiplied and samples[..., layout.colours].min() == layout.white:
        layout = replace(layout, premultiplied=False)  # Opaque samples are the same either way.
    loss, channels = _loss(samples, layout), layout.colours + layout.alpha
    notes = []
    if samples.shape[2] > channels:
        notes.append(FURTHER_CHANNELS)
    samples = samples[..., :channels]
    pixels: Pixels
    is_altered = loss or layout.inverted or layout.premultiplied
    if is_altered or layout.white != np.iinfo(samples.dtype).max:
        deep = _scaled(samples, layout, notes)
        if layout.colours == INKS:
            deep, info = _printed(deep, declared_profile(info, notes), notes), without_colour(info)
        pixels = as_image(deep) if not loss and (layout.white or 0) <= 255 else deep
    else:
        pixels = image_of(samples) if layout.white == 255 else samples.astype(np.uint16, copy=False)
    is_widened = samples.dtype.itemsize == 1
    return Source(pixels, info, labels.orientation, labels.dpi, loss, tuple(notes), is_widened)


def from_video_range(source: Source, bits: int) -> Source:
    """Alpha always has the full range."""
    deep, step = as_deep(source.pixels), WHITE / (2**bits - 1) * 2 ** (bits - 8)
    layout = usual_layout(deep, VIDEO_WHITE * step, black=VIDEO_BLACK * step)
    full = as_deep(source_of(deep, layout, Labels({}, 1, None)).pixels)
    if layout.alpha:
        full[..., -1] = deep[..., -1]
    return replace(source, pixels=full, loss=_loss(deep, layout), is_widened=source.depth == 8)


def keyed(samples: Samples, key: Any) -> Deep:
    """Adds alpha to 16-bit samples, of which one colour stands for transparent."""
    samples = np.atleast_3d(samples)
    return np.dstack([samples, (samples != key).any(axis=2) * np.uint16(WHITE)])


def read_array(array: Any) -> Source:
    kind = getattr(array, "dtype", None)
    if not hasattr(array, "__array_interface__") or getattr(kind, "name", "") not in WHITES:
        given = type(array).__name__ if kind is None else f"an array of {kind}"
        raise PictureError(
            "expected a path, a binary file, a Pillow image, "
            f"or an array of uint8 or uint16, not {given}"
        )
    samples = np.asarray(array)
    shape = samples.shape
    if len(shape) not in (2, 3) or shape[2:] not in ((), (1,), (2,), (3,), (4,)):
        raise PictureError(f"expected the shape (height, width[, 1 to 4 channels]), not {shape}")
    check_size(shape[1], shape[0])
    return source_of(
        samples, usual_layout(samples, WHITES[samples.dtype.name]), Labels({}, 1, None)
    )

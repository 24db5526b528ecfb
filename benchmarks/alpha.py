"""What a lossy picture's alpha costs, beside WebP's."""

from collections.abc import Callable, Iterator

from PIL import Image, ImageFilter, ImageStat

from benchmarks.coders import WEBP, ours
from benchmarks.measures import Row, coding_seconds
from benchmarks.workload import Workload


def _cut_out(picture: Image.Image, softness: float) -> Image.Image:
    """The brighter half of the picture, in large shapes."""
    blurred = picture.convert("L").filter(ImageFilter.GaussianBlur(12))
    middle = ImageStat.Stat(blurred).median[0]
    mask = blurred.point(lambda level: 255 * (level > middle))
    return mask.filter(ImageFilter.GaussianBlur(softness))


KINDS: dict[str, Callable[[Image.Image], Image.Image]] = {
    "Hard edge": lambda picture: _cut_out(picture, 0),
    "Soft edge": lambda picture: _cut_out(picture, 1),
    "Shadow": lambda picture: _cut_out(picture, 16),
    "Photo": lambda picture: picture.convert("L"),
}


def with_alpha(picture: Image.Image, kind: str) -> Image.Image:
    return Image.merge("RGBA", (*picture.split(), KINDS[kind](picture)))


def alpha(workload: Workload) -> Iterator[Row]:
    """The bytes that alpha adds, and the whole picture's time, as multiples of WebP's."""
    coders = {"ours": ours(), "WebP": WEBP}
    for kind in KINDS:
        totals = {name: [0.0, 0.0, 0.0] for name in coders}
        for opaque in workload.pictures:
            picture = with_alpha(opaque, kind)
            encoding, decoding = coding_seconds(coders, picture)
            for name, coder in coders.items():
                # With `exact`, colour is coded as if there were no alpha.
                added = len(coder.encode(picture, exact=True)) - len(coder.encode(opaque))
                for at, cost in enumerate((added, encoding[name], decoding[name])):
                    totals[name][at] += cost
        size, encode, decode = (a / b for a, b in zip(*totals.values(), strict=True))
        yield {"Alpha": kind, "Size": size, "Encode": encode, "Decode": decode}

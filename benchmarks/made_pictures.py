"""Seeded pictures that no camera took: drawn, computed, or photos that a program has changed."""

import io
import math
import string
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter, ImageFont

Item = TypeVar("Item")
Array = NDArray[Any]

MODES = ("RGB", "RGB", "RGB", "RGB", "L", "RGBA", "RGBA", "LA")
SHORTEST_SIDE, LONGEST_SIDE = 100, 1400


class Studio:
    """Makes RGB pictures of one size."""

    def __init__(
        self, random: np.random.Generator, size: tuple[int, int], photos: Sequence[Image.Image]
    ) -> None:
        self.random, self.size, self.photos = random, size, photos
        self.shape = size[1], size[0]

    def pick(self, *items: Item) -> Item:
        return items[self.random.integers(len(items))]

    def between(self, least: float, most: float) -> int:
        """Each order of magnitude is as likely as another."""
        return round(least * math.pow(most / least, self.random.random()))

    def colours(self, *shape: int) -> Array:
        return self.random.integers(256, size=(*shape, 3))

    def colour(self) -> tuple[int, ...]:
        return tuple(self.colours().tolist())

    def point(self) -> tuple[int, int]:
        x, y = self.random.integers(self.size).tolist()
        return x, y

    def box(self) -> tuple[int, int, int, int]:
        left, top = self.point()
        return left, top, left + self.between(8, 600), top + self.between(8, 400)

    def filled(self, samples: Array) -> Image.Image:
        """Levels wrap around, and so do the samples if they are too few."""
        return Image.fromarray(np.resize(samples.astype(int), (*self.shape, 3)).astype(np.uint8))

    def page(self) -> Image.Image:
        picture = Image.new("RGB", self.size, self.pick((255, 255, 255), self.colour()))
        pen = ImageDraw.Draw(picture)
        pen.fontmode = self.pick("1", "L", "L")
        for _ in range(self.random.integers(12)):
            pen.rounded_rectangle(self.box(), self.pick(0, 4), self.colour(), self.colour())
        letters, height = list(string.ascii_letters + string.digits), self.between(9, 40)
        words = [
            "".join(self.random.choice(letters, self.between(2, 9)))
            for _ in range(self.between(2, 400))
        ]
        font, inks = ImageFont.load_default(height), [self.colour() for _ in range(3)]
        for top in range(0, self.size[1], height * self.between(5, 20) // 4):
            line = " ".join(self.random.choice(words, self.between(2, 30)))
            pen.text((8, top), line, self.pick(*inks), font)
        return picture

    def chart(self) -> Image.Image:
        zoom = self.pick(1, 2, 3)
        width, height = (side * zoom for side in self.size)
        picture = Image.new("RGB", (width, height), self.pick((255, 255, 255), self.colour()))
        pen = ImageDraw.Draw(picture)
        for at in range(0, max(width, height), self.between(20, 900)):
            pen.line((at, 0, at, height), "silver")
            pen.line((0, at, width, at), "silver")
        for _ in range(self.between(1, 8)):
            ink, reach, count = self.colour(), self.between(1, 12), self.between(4, 500)
            walk = self.random.normal(0, height / 4 / count**0.5, count).cumsum() + height / 2
            points = np.column_stack([np.linspace(0, width, count), walk]).astype(int).tolist()
            style = self.pick("line", "dots", "bars")
            if style == "line":
                pen.line([(x, y) for x, y in points], ink, reach)
                continue
            for x, y in points:
                if style == "dots":
                    pen.circle((x, y), reach, ink)
                else:
                    pen.rectangle((x, y, x + reach, max(y, height)), ink)
        return picture.reduce(zoom)

    def gradient(self) -> Image.Image:
        (y, x), (across, down) = np.indices(self.shape), self.point()
        x, y, slant = x - across, y - down, self.pick(0, 1, self.random.normal(0, 0.3))
        field = self.pick(x + slant * y, y + slant * x, np.hypot(x, y), np.arctan2(x, y))
        stops = self.colours(self.between(2, 6))
        places = np.linspace(field.min(), field.max(), len(stops))
        samples = np.dstack([np.interp(field, places, levels) for levels in stops.T])
        ordered = ((x ^ y) % 2 * 2 + y % 2)[..., None] / 4
        grain = self.random.random((*self.shape, self.pick(1, 3))) * self.pick(1, 2, 5)
        return self.filled(samples + self.pick(0, 0, ordered, grain))

    def formula(self) -> Image.Image:
        y, x = np.indices(self.shape) // self.pick(1, 1, 2, 5)

        def plane() -> Array:
            a, b = self.between(1, 12), self.between(1, 12)
            waves = 128 + 60 * (np.sin(x / a / 4) + np.cos((x + y) / b / 4))
            terms = x ^ y, x | y, x & y, x * y, x * x + y * y, a * x + b * y, x % (y + 1), waves
            return np.asarray(self.pick(*terms) // self.pick(1, 1, a))

        planes = [plane(), plane(), plane()]
        return self.filled(np.dstack(self.pick(planes, planes[:1] * 3)))

    def noise(self) -> Image.Image:
        area = self.size[0] * self.size[1]
        style = self.pick("words", "runs", "grain", "specks", "clouds")
        if style == "words":
            length = self.between(1, 40)
            words = self.colours(self.between(2, 3000), length)
            return self.filled(self.random.choice(words, area // length + 1))
        if style == "runs":
            lengths = self.random.geometric(1 / self.between(1, 60), area // 8)
            return self.filled(self.colours(len(lengths)).repeat(lengths, 0))
        if style == "grain":
            spread, channels = self.between(2, 600) / 10, self.pick(1, 3)
            return self.filled(self.random.normal(0, spread, (area, channels)) + self.colours())
        if style == "specks":
            is_speck = self.random.random((area, 1)) < 1 / self.between(2, 3000)
            return self.filled(np.where(is_speck, self.colours(area), self.colours()))
        cells = self.colours(self.between(2, 80), self.between(2, 80)).astype(np.uint8)
        return Image.fromarray(cells).resize(self.size, self.pick(*Image.Resampling))

    def sprites(self) -> Image.Image:
        side, count = self.between(2, 64), self.between(1, 200)
        sprites = self.random.choice(self.colours(self.between(2, 600)), (count, side, side))
        rows, columns = (length // side + 1 for length in self.shape)
        grid = self.random.choice(sprites, (rows, columns)).swapaxes(1, 2)
        whole = Image.fromarray(grid.reshape(rows * side, columns * side, 3).astype(np.uint8))
        return self.enlarged(whole, self.pick(1, 1, 2, 3))

    def enlarged(self, picture: Image.Image, zoom: float) -> Image.Image:
        part = 0, 0, self.size[0] / zoom, self.size[1] / zoom
        return picture.resize(self.size, Image.Resampling.NEAREST, part)

    def retouched(self) -> Image.Image:
        photo = np.asarray(self.pick(*self.photos))
        side = self.pick(LONGEST_SIDE, self.between(30, 500))
        margins = (0, self.shape[0]), (0, self.shape[1]), (0, 0)
        if self.pick(True, False):
            wall = np.pad(photo[:side, :side], margins, "wrap")
        else:
            wall = np.pad(photo[:side, :side], margins, "symmetric")
        picture = self.enlarged(Image.fromarray(wall), self.pick(1, 1, 1, 1.5, 2, 4))
        style = self.pick("palette", "dither", "poster", "jpeg", "blur", "none")
        if style in ("palette", "dither"):
            few = picture.quantize(self.between(2, 256), Image.Quantize.FASTOCTREE)
            return (few if style == "palette" else picture.quantize(palette=few)).convert("RGB")
        if style == "poster":
            step = self.between(2, 64)
            return picture.point(lambda level: level // step * step)
        if style == "jpeg":
            picture.save(file := io.BytesIO(), "jpeg", quality=self.between(5, 95))
            return Image.open(file).convert("RGB")
        return picture.filter(ImageFilter.GaussianBlur(self.between(1, 20) * (style == "blur")))

    def collage(self) -> Image.Image:
        picture = self.pick(*SIMPLE_KINDS)(self)
        for _ in range(self.between(1, 6)):
            size = self.between(24, self.size[0]), self.between(24, self.size[1])
            part = self.pick(*SIMPLE_KINDS)(Studio(self.random, size, self.photos))
            picture.paste(part, self.point())
        return picture

    def blend(self) -> Image.Image:
        one, other = (np.asarray(self.pick(*SIMPLE_KINDS)(self), int) for _ in range(2))
        faint, red = other // self.between(1, 64), np.arange(3) == 0
        sums = one + faint, np.minimum(one + faint, 255), one * other // 255
        return self.filled(self.pick(*sums, np.where(red, other, one)))


SIMPLE_KINDS: tuple[Callable[[Studio], Image.Image], ...] = (
    Studio.page,
    Studio.chart,
    Studio.gradient,
    Studio.formula,
    Studio.noise,
    Studio.sprites,
    Studio.retouched,
)
KINDS = {kind.__name__: kind for kind in (*SIMPLE_KINDS, Studio.collage, Studio.blend)}


def made_picture(kind: str, seed: int, photos: Sequence[Image.Image]) -> Image.Image:
    """Any alpha is another picture, of any kind."""
    random = np.random.default_rng(seed)
    width, height = SHORTEST_SIDE * (LONGEST_SIDE / SHORTEST_SIDE) ** random.random(2) ** 0.7
    studio = Studio(random, (int(width), int(height)), photos)
    mode = studio.pick(*MODES)
    picture = KINDS[kind](studio).convert(mode)
    if mode.endswith("A"):
        picture.putalpha(studio.pick(*KINDS.values())(studio).convert("L"))
    return picture

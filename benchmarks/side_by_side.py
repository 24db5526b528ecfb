"""Draws the README's comparison: one photo from each codec, at about one file size."""

from pathlib import Path

import click
from PIL import Image, ImageDraw, ImageFont

from benchmarks.coders import AVIF, Coder, ours
from benchmarks.measures import psnr
from benchmarks.samples import sample

BYTES = 10_000
CROP = (150, 50, 300, 200)
ZOOM, CAPTION = 2, 28
PEERS = {"WebP": Coder("webp", {"method": 6}), "AVIF": AVIF}


def smallest_over(coder: Coder, picture: Image.Image) -> bytes:
    """A peer's qualities are coarse, so it gets the benefit of the difference."""
    files = (coder.encode(picture, quality=quality) for quality in range(101))
    return next(file for file in files if len(file) >= BYTES)


@click.command(help=__doc__)
@click.argument("output", type=click.Path(dir_okay=False, path_type=Path))
def main(output: Path) -> None:
    picture = sample("astronaut")
    coded = {name: (coder, smallest_over(coder, picture)) for name, coder in PEERS.items()}
    coded["hybridwebp"] = ours(), ours().encode(picture, size=BYTES)
    panels = {"Original": picture}
    for name, (coder, file) in coded.items():
        decoded = coder.decode(file)
        panels[f"{name}: {len(file):,} bytes, {psnr(picture, decoded):.1f} dB"] = decoded
    side = ZOOM * (CROP[2] - CROP[0])
    sheet = Image.new("RGB", (side * len(panels), side + CAPTION), "white")
    for column, (caption, image) in enumerate(panels.items()):
        zoomed = image.crop(CROP).resize((side, side), Image.Resampling.NEAREST)
        sheet.paste(zoomed, (column * side, CAPTION))
        place = column * side + 6, 5
        ImageDraw.Draw(sheet).text(place, caption, "black", ImageFont.load_default(15))
    sheet.save(output, optimize=True)


if __name__ == "__main__":
    main()

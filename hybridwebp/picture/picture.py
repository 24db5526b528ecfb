"""What the encoder takes, and the decoder gives."""

from dataclasses import dataclass, field
from functools import cached_property

from PIL import Image

from hybridwebp.picture.animation import Animation
from hybridwebp.picture.pixels import Deep, Pixels, depth_of, mode_of, size_of


@dataclass(frozen=True)
class Picture:
    pixels: Pixels  # Loaded and upright; an array is C-contiguous.
    metadata: dict[str, bytes] = field(default_factory=dict)  # Keyed as header.METADATA_TAGS.
    notes: tuple[str, ...] = ()  # What had to be guessed or left out, for the user to hear.
    cicp: tuple[int, int] | None = None  # H.273's primaries and transfer. Overrules a profile.
    dpi: tuple[float, float] | None = None
    unrounded: "Deep | None" = None  # What 8-bit pixels were rounded from, to measure a PSNR by.
    omitted: tuple[str, ...] = ()  # The kinds of the source's metadata that are not here.
    attachments: tuple[str, ...] = ()  # What else its file holds, which no .hwebp file can.
    animation: Animation | None = None  # All the frames, each of the form of `pixels`.

    @property
    def size(self) -> tuple[int, int]:
        return size_of(self.pixels)

    @property
    def mode(self) -> str:
        return mode_of(self.pixels)

    @property
    def depth(self) -> int:
        return depth_of(self.pixels)

    @property
    def deep(self) -> "Deep | None":
        return None if isinstance(self.pixels, Image.Image) else self.pixels

    @cached_property
    def image(self) -> Image.Image:
        """The samples if they have 8 bits, or else 8 bits that look like them."""
        if isinstance(self.pixels, Image.Image):
            return self.pixels
        from hybridwebp.picture.display import for_display

        return for_display(self.pixels, self.cicp, self.metadata)

"""Brings a Pillow image or an array to the form that the encoder takes."""

from dataclasses import dataclass, field, replace
from typing import Any

from PIL import Image

from hybridwebp.errors import PictureError
from hybridwebp.format.options import check_choice
from hybridwebp.picture.channels import load_channels
from hybridwebp.picture.colour import declared_profile, settle_colour
from hybridwebp.picture.frames import at_frame
from hybridwebp.picture.limits import blaming_the_picture, check_size
from hybridwebp.picture.metadata import pending_turn, upright_metadata

METADATA_CHOICES = ("all", "icc", "none")


@dataclass(frozen=True)
class Picture:
    image: Image.Image  # Loaded and upright, in mode L, LA, RGB or RGBA.
    metadata: dict[str, bytes] = field(default_factory=dict)  # Keyed as container.METADATA_TAGS.
    notes: tuple[str, ...] = ()  # What had to be guessed or left out, for the user to hear.


def _from_array(array: Any) -> Image.Image:
    if not hasattr(array, "__array_interface__") or str(getattr(array, "dtype", "")) != "uint8":
        given = f"an array of {array.dtype}" if hasattr(array, "dtype") else type(array).__name__
        raise PictureError(f"expected a Pillow image or a uint8 array, not {given}")
    shape = tuple(array.shape)
    if len(shape) not in (2, 3) or shape[2:] not in ((), (1,), (2,), (3,), (4,)):
        raise PictureError(f"expected the shape (height, width[, 1 to 4 channels]), not {shape}")
    check_size(shape[1], shape[0])
    return Image.fromarray(array[..., 0] if shape[2:] == (1,) else array)


def prepare_current_frame(
    source: Image.Image,
    metadata: str = "icc",
    *,
    turn: bool = True,
    colour_info: dict[Any, Any] | None = None,
) -> Picture:
    """`colour_info` stands in for the image's `info` as the word on its colour space."""
    check_choice("metadata", metadata, METADATA_CHOICES)
    check_size(*source.size)
    notes: list[str] = []
    with blaming_the_picture():
        image = load_channels(source, notes)
        profile = declared_profile(source.info if colour_info is None else colour_info, notes)
        image, profile = settle_colour(image, profile, metadata != "none", notes)
        if turn and (method := pending_turn(source)) is not None:
            image = image.transpose(method)
    kept = {"icc_profile": profile} if profile else {}
    if metadata == "all":
        kept |= upright_metadata(source, notes)
    if image is not source:
        image.info = dict(kept.items())  # What it inherited would be applied a second time.
    return Picture(image, kept, tuple(notes))


def prepare(image: Any, frame: int | None = None, metadata: str = "icc") -> Picture:
    """Never changes `image`, and shares its pixels if they are fit as they are."""
    source = image if isinstance(image, Image.Image) else _from_array(image)
    with blaming_the_picture(), at_frame(source, frame):
        picture = prepare_current_frame(source, metadata)
        if picture.image is not source or not getattr(source, "is_animated", False):
            return picture
        still = source.copy()  # The source is about to move to another frame.
        still.info = dict(picture.metadata.items())
        return replace(picture, image=still)

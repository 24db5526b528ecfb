"""The pictures that come with scikit-image."""

from importlib.resources import files

from PIL import Image


def sample(name: str) -> Image.Image:
    """The picture's pixels, without its metadata."""
    with files("skimage.data").joinpath(f"{name}.png").open("rb") as stream:
        picture = Image.open(stream).copy()
    picture.info.clear()
    return picture

"""The one input path: from any ordinary picture to the form that the encoder takes."""

from hybridwebp.picture.folders import find_pictures
from hybridwebp.picture.preparation import Picture, prepare
from hybridwebp.picture.reading import read_picture

__all__ = ["Picture", "find_pictures", "prepare", "read_picture"]

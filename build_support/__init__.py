"""What it takes to turn libwebp's source and csrc/ into object files."""

from pathlib import Path

from setuptools.errors import BaseError

ROOT = Path(__file__).resolve().parent.parent


class BuildError(BaseError):
    """The build cannot go on. setuptools prints the message, which says what to do about it."""

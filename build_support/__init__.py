"""What it takes to turn libwebp's source and csrc/ into object files."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


class BuildError(Exception):
    """The build cannot go on; the message says what to do about it."""

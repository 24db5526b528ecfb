"""The one family of exceptions that hybridwebp raises."""

from pathlib import Path


class HybridWebPError(Exception):
    """Something that the caller gave hybridwebp cannot be used."""


class OptionError(HybridWebPError, ValueError):
    """A setting is out of range, or does not go with another."""


class PictureError(HybridWebPError, ValueError):
    """A picture cannot be read or encoded."""


class DecodeError(HybridWebPError, ValueError):
    """Bytes are not a whole .hwebp file that this version may decode."""


class EngineError(HybridWebPError):
    """An engine is missing, raised an exception, or returned a bad basis."""


def located(error: Exception) -> str:
    """An engine's exception, with the last line of the engine's own file that it passed."""
    import traceback

    callers = "hybridwebp", "importlib", "runpy"
    places = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__", "").partition(".")[0] not in callers
    ]
    own = [f" ({Path(file).name}, line {at})" for file, at in places if file == places[0][0]]
    return f"{type(error).__name__}: {error}{own[-1] if own else ''}"

"""The one family of exceptions that hybridwebp raises."""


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

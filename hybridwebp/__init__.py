"""An image codec that learns graph transforms from decoded neighbours."""

from typing import TYPE_CHECKING

from hybridwebp.codec.decoder import decode, decode_array, decode_frames, decode_jpeg
from hybridwebp.codec.description import info
from hybridwebp.errors import (
    DecodeError,
    EngineError,
    HybridWebPError,
    OptionError,
    PictureError,
)

if TYPE_CHECKING:
    from hybridwebp.codec.encoder import encode
else:

    def __getattr__(name: str) -> object:
        """A process that only decodes starts sooner without the encoder and its input path."""
        if name != "encode":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from hybridwebp.codec.encoder import encode

        globals()[name] = encode
        return encode

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__version__ = "3.0.0"
__all__ = [
    "DecodeError",
    "EngineError",
    "HybridWebPError",
    "OptionError",
    "PictureError",
    "decode",
    "decode_array",
    "decode_frames",
    "decode_jpeg",
    "encode",
    "info",
    "register_pillow",
]


def register_pillow() -> None:
    """Lets PIL.Image.open and Image.save handle .hwebp files, as format "HWEBP"."""
    from hybridwebp.pillow_plugin import register

    register()

"""A lossy image codec that learns graph transforms from decoded neighbours."""

from hybridwebp.decoder import decode, info
from hybridwebp.encoder import encode
from hybridwebp.errors import (
    DecodeError,
    EngineError,
    HybridWebPError,
    OptionError,
    PictureError,
)

__version__ = "1.0.0"
__all__ = [
    "DecodeError",
    "EngineError",
    "HybridWebPError",
    "OptionError",
    "PictureError",
    "decode",
    "encode",
    "info",
    "register_pillow",
]


def register_pillow() -> None:
    """Lets PIL.Image.open and Image.save handle .hwebp files, as format "HWEBP"."""
    from hybridwebp.pillow_plugin import register

    register()

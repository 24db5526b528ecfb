"""hybridwebp.encode."""

from typing import TYPE_CHECKING

from PIL import Image

from hybridwebp.engine_choice import EngineArgument, choose_engine
from hybridwebp.options import Options
from hybridwebp.picture import prepare
from hybridwebp.tile_encoder import encode_picture
from hybridwebp.workers import thread_ceiling

if TYPE_CHECKING:
    from hybridwebp.engine.neighbours import Pixels


def encode(
    image: "Image.Image | Pixels",
    *,
    quality: float = Options.quality,
    method: int = Options.method,
    K: int = Options.K,
    profile: str = Options.profile,
    model: str | None = None,
    samples: int | None = None,
    solver: str | None = None,
    rho: float | None = None,
    engine: EngineArgument = "native",
    threads: int | None = None,
) -> bytes:
    """Encodes a Pillow image, or a uint8 array, as the bytes of a .hwebp file."""
    options = Options(profile, quality, method, K, model, samples, solver, rho)
    return encode_picture(prepare(image), options, choose_engine(engine), thread_ceiling(threads))

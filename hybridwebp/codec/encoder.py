"""hybridwebp.encode."""

import warnings
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from PIL import Image

from hybridwebp.codec.decoder import decode
from hybridwebp.codec.engine_choice import Engine, EngineArgument, choose_engine
from hybridwebp.codec.tile_encoder import encode_picture
from hybridwebp.codec.workers import thread_ceiling
from hybridwebp.errors import OptionError
from hybridwebp.format.options import Options, check_number
from hybridwebp.picture.preparation import Picture, prepare

if TYPE_CHECKING:
    from hybridwebp.engine.neighbours import Pixels


@dataclass(frozen=True)
class Encoder:
    """Checked settings, ready for any number of pictures."""

    options: Options
    engine: Engine
    size: int | None = None
    psnr: float | None = None

    @classmethod
    def of(
        cls,
        *,
        engine: EngineArgument = "native",
        size: int | None = None,
        psnr: float | None = None,
        **settings: Any,
    ) -> Self:
        """`settings` are the fields of Options, with None for a default."""
        given = {name: value for name, value in settings.items() if value is not None}
        if ("quality" in given) + (size is not None) + (psnr is not None) > 1:
            raise OptionError("give only one of --quality, --size and --psnr")
        if size is not None:
            check_number("size", size, 1, 2**32 - 1)
        if psnr is not None:
            check_number("psnr", psnr, 1, 99, whole=False)
        return cls(Options(**given), choose_engine(engine), size, psnr)

    def encode(self, picture: Picture, threads: int) -> tuple[bytes, list[str]]:
        """The file, and what the user should hear about it."""
        notes = list(picture.notes)
        if self.size is None and self.psnr is None:
            return encode_picture(picture, self.options, self.engine, threads), notes
        from hybridwebp.codec import search

        def encode_at(quality: float) -> bytes:
            options = replace(self.options, quality=quality)
            return encode_picture(picture, options, self.engine, threads)

        def measure(data: bytes) -> float:
            image, engine = picture.image, self.engine.function or self.engine.name
            pixels = image.width * image.height
            decoded = decode(data, engine=engine, threads=threads, max_pixels=pixels)
            return search.measure_psnr(image, decoded)

        if self.psnr is not None:
            return search.reach_psnr(encode_at, measure, self.psnr), notes
        return search.fit_size(encode_at, self.size or 0, notes), notes

    def encode_and_warn(self, picture: Picture, threads: int | None) -> bytes:
        data, notes = self.encode(picture, thread_ceiling(threads))
        for note in notes:
            warnings.warn(note, stacklevel=3)
        return data


def encode(
    image: "Image.Image | Pixels",
    *,
    quality: float | None = None,
    size: int | None = None,
    psnr: float | None = None,
    method: int = Options.method,
    K: int = Options.K,
    profile: str = Options.profile,
    model: str | None = None,
    samples: int | None = None,
    solver: str | None = None,
    rho: float | None = None,
    sharp_yuv: bool = False,
    alpha_quality: int = Options.alpha_quality,
    exact: bool = False,
    metadata: str = "icc",
    frame: int | None = None,
    engine: EngineArgument = "native",
    threads: int | None = None,
) -> bytes:
    """Encodes a Pillow image, or a uint8 array, as the bytes of a .hwebp file.

    Give at most one of `quality` (0 to 100, by default 75), `size` (bytes) and `psnr` (dB).
    `metadata` is "all", "icc" or "none". `frame` chooses from an animation, counting from 0.
    Whatever had to be guessed or left out is reported as a UserWarning.
    """
    encoder = Encoder.of(
        quality=quality,
        size=size,
        psnr=psnr,
        method=method,
        K=K,
        profile=profile,
        model=model,
        samples=samples,
        solver=solver,
        rho=rho,
        sharp_yuv=sharp_yuv,
        alpha_quality=alpha_quality,
        exact=exact,
        engine=engine,
    )
    return encoder.encode_and_warn(prepare(image, frame, metadata), threads)

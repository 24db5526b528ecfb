"""hybridwebp.encode."""

import warnings
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Self

from PIL import Image

from hybridwebp.codec.engine_choice import Engine, EngineArgument, choose_engine
from hybridwebp.codec.picture_encoder import encode_to_target
from hybridwebp.codec.workers import thread_ceiling
from hybridwebp.errors import OptionError
from hybridwebp.format.options import PAPER_FLAG, Options, check_number, refuse_with
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.preparation import prepare
from hybridwebp.picture.reading import File, is_file, read_picture
from hybridwebp.picture.wishes import Wishes

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# The settings that are for the input path. Its other wishes follow from the Options.
WISHES = {field.name for field in fields(Wishes)} - {
    "lossless",
    "exact",
    "keeps_unrounded",
    "plain",
}


@dataclass(frozen=True)
class Encoder:
    """Checked settings, ready for any number of pictures."""

    options: Options
    wishes: Wishes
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
        """`settings` are WISHES and the fields of Options, with None for a default."""
        given = {name: value for name, value in settings.items() if value is not None}
        rates = {
            "--quality": "quality" in given,
            "--size": size is not None,
            "--psnr": psnr is not None,
        }
        if sum(rates.values()) > 1:
            raise OptionError("give only one of --quality, --size and --psnr")
        if size is not None:
            check_number("size", size, 1, 2**32 - 1)
        if psnr is not None:
            check_number("psnr", psnr, 1, 99, whole=False)
        wished = {name: given.pop(name) for name in WISHES if name in given}
        options, chosen = Options(**given), choose_engine(engine)
        paper = options.profile == "paper"
        wishes = Wishes(
            **wished,
            lossless=bool(options.lossless),
            exact=bool(options.exact),
            keeps_unrounded=psnr is not None,
            plain=paper,
        )
        if paper:
            refuse_with(PAPER_FLAG, {"--depth 16": wishes.depth == 16, "cicp": wishes.cicp})
        if options.lossless:
            refuse_with("--lossless", {**rates, "an --engine of your own": chosen.function})
        return cls(options, wishes, chosen, size, psnr)

    def encode(self, picture: Picture, threads: int) -> tuple[bytes, list[str]]:
        """The file, and what the user should hear about it."""
        data, notes = encode_to_target(
            picture, self.options, self.engine, threads, self.size, self.psnr
        )
        return data, [*picture.notes, *notes]

    def encode_and_warn(self, picture: Picture, threads: int | None) -> bytes:
        data, notes = self.encode(picture, thread_ceiling(threads))
        if picture.attachments and self.wishes.metadata is None:
            notes.append(f"left out {', '.join(picture.attachments)}")
        for note in notes:
            warnings.warn(note, stacklevel=3)
        return data


def encode(
    image: "File | Image.Image | NDArray[np.uint8] | NDArray[np.uint16]",
    *,
    quality: float | None = None,
    size: int | None = None,
    psnr: float | None = None,
    lossless: bool = False,
    method: int = Options.method,
    K: int = Options.K,
    profile: str = Options.profile,
    tune: str = Options.tune,
    chroma: str = Options.chroma,
    depth: int | None = None,
    cicp: tuple[int, int] | None = None,
    model: str | None = None,
    samples: int | None = None,
    solver: str | None = None,
    rho: float | None = None,
    sharp_yuv: bool = False,
    alpha_quality: int = Options.alpha_quality,
    exact: bool = False,
    metadata: str | None = None,
    frame: int | None = None,
    crop: tuple[int, int, int, int] | None = None,
    resize: tuple[int, int] | None = None,
    fit: tuple[int, int] | None = None,
    engine: EngineArgument = "native",
    threads: int | None = None,
) -> bytes:
    """Gives the bytes of a .hwebp file.

    `image` is a path, a binary file, a Pillow image, or a uint8 or uint16 array.
    Give at most one of `quality` (0 to 100, by default 75), `size` (bytes), `psnr` (dB) and
    `lossless`. `cicp` is H.273's (primaries, transfer), `crop` is (x, y, width, height), and
    `resize` is (width, height), where a 0 keeps the aspect ratio. `fit` is a box to shrink into.
    `metadata` is "all" (the default if lossless), "icc" (otherwise) or "none".
    `frame` chooses from an animation, counting from 0.
    Whatever had to be guessed or left out is reported as a UserWarning.
    """
    encoder = Encoder.of(
        quality=quality,
        size=size,
        psnr=psnr,
        lossless=lossless,
        method=method,
        K=K,
        profile=profile,
        tune=tune,
        chroma=chroma,
        depth=depth,
        cicp=cicp,
        model=model,
        samples=samples,
        solver=solver,
        rho=rho,
        sharp_yuv=sharp_yuv,
        alpha_quality=alpha_quality,
        exact=exact,
        metadata=metadata,
        crop=crop,
        resize=resize,
        fit=fit,
        engine=engine,
    )
    wishes = vars(encoder.wishes)
    if is_file(image):
        return encoder.encode_and_warn(read_picture(image, frame, **wishes), threads)
    return encoder.encode_and_warn(prepare(image, frame, **wishes), threads)

"""hybridwebp.encode."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from PIL import Image

from hybridwebp.codec.engine_choice import Engine, EngineArgument, choose_engine
from hybridwebp.codec.graph_models import own_model
from hybridwebp.codec.picture_encoder import Input, encode_to_target
from hybridwebp.codec.workers import thread_ceiling
from hybridwebp.errors import OptionError
from hybridwebp.format.header import JPEG_MAGIC
from hybridwebp.format.options import PAPER_FLAG, ModelFile, Options, check_number, refuse_with
from hybridwebp.picture.limits import blaming_the_picture
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.preparation import picture_of, prepare
from hybridwebp.picture.reading import File, is_file, opened, read_picture
from hybridwebp.picture.wishes import Wishes

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Still = File | Image.Image | NDArray[np.uint8] | NDArray[np.uint16]

# The settings that are for the input path. Its other wishes follow from the Options.
WISHES = {field.name for field in fields(Wishes)} - {
    "lossless",
    "exact",
    "keeps_unrounded",
    "plain",
}


class Encoded(NamedTuple):
    data: bytes
    notes: list[str]  # What the user should hear about it.
    omitted: tuple[str, ...] = ()  # These two are the Picture's.
    attachments: tuple[str, ...] = ()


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
        if options.model_file is not None:
            own_model(options.model_file)
        return cls(options, wishes, chosen, size, psnr)

    def encode(self, given: Input, threads: int) -> Encoded:
        data, notes = encode_to_target(
            given, self.options, self.engine, threads, self.size, self.psnr
        )
        return Encoded(data, [*given.notes, *notes], given.omitted, given.attachments)

    def encode_file(self, file: File | bytes, frame: int | None, threads: int) -> Encoded:
        wishes = self.wishes
        changes = wishes.crop or wishes.resize or wishes.fit or wishes.depth or wishes.cicp
        is_whole = wishes.lossless and wishes.keeps_all_metadata and frame is None and not changes
        with opened(file) as stream:
            stream.seek(0)
            jpeg = stream.read(len(JPEG_MAGIC)) if is_whole else b""
            if jpeg == JPEG_MAGIC:
                jpeg += stream.read()
            else:
                jpeg, given = b"", Input.of(read_picture(stream, frame, **vars(wishes)))
        if not jpeg:
            return self.encode(given, threads)
        from hybridwebp.codec.stored_jpeg import store

        return Encoded(store(jpeg, self.options, threads), [])

    def warn(self, encoded: Encoded) -> bytes:
        """Tells the caller's caller."""
        notes = list(encoded.notes)
        if encoded.attachments and self.wishes.metadata is None:
            notes.append(f"left out {', '.join(encoded.attachments)}")
        for note in notes:
            warnings.warn(note, stacklevel=3)
        return encoded.data


def _picture_in_memory(given: Any, frame: int | None, wishes: Wishes) -> Picture:
    is_one = isinstance(given, bytes | bytearray | memoryview) or getattr(given, "ndim", 4) != 4
    if is_one or not isinstance(given, Iterable):
        return prepare(given, frame, **vars(wishes))
    from hybridwebp.picture.sequence import read_sequence

    if frame is not None:
        raise OptionError("frame chooses from a file or an image, not from a list of frames")
    with blaming_the_picture():
        return picture_of(read_sequence(given), wishes)


def encode(
    image: "Still | Iterable[Still]",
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
    grain: bool = False,
    alpha_quality: int = Options.alpha_quality,
    exact: bool = False,
    metadata: str | None = None,
    frame: int | None = None,
    durations: float | Sequence[float] | None = None,
    loop: int | None = None,
    crop: tuple[int, int, int, int] | None = None,
    resize: tuple[int, int] | None = None,
    fit: tuple[int, int] | None = None,
    model_file: ModelFile | None = None,
    engine: EngineArgument = "native",
    threads: int | None = None,
) -> bytes:
    """Gives the bytes of a .hwebp file.

    `image` is a path, a binary file, a Pillow image, or a uint8 or uint16 array; or a list or an
    iterator of those, as the frames of an animation.
    With `lossless`, a JPEG file is stored so that `decode_jpeg` gives back its bytes.
    Give at most one of `quality` (0 to 100, by default 75), `size` (bytes), `psnr` (dB) and
    `lossless`. `cicp` is H.273's (primaries, transfer), `crop` is (x, y, width, height), and
    `resize` is (width, height), where a 0 keeps the aspect ratio. `fit` is a box to shrink into.
    `metadata` is "all" (the default if lossless), "icc" (otherwise) or "none".
    An animation is taken whole, unless `frame` chooses from it, counting from 0. `durations` are
    milliseconds, one for all frames or one for each, and `loop` is the plays, or 0 for ever.
    `grain` has the decoder put back noise like that which coding removes.
    `model_file` is the path of a model from `hybridwebp train`, which decoding will need too.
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
        grain=grain,
        alpha_quality=alpha_quality,
        exact=exact,
        metadata=metadata,
        durations=durations,
        loop=loop,
        crop=crop,
        resize=resize,
        fit=fit,
        model_file=model_file,
        engine=engine,
    )
    ceiling = thread_ceiling(threads)
    if is_file(image):
        return encoder.warn(encoder.encode_file(image, frame, ceiling))
    given = Input.of(_picture_in_memory(image, frame, encoder.wishes))
    return encoder.warn(encoder.encode(given, ceiling))

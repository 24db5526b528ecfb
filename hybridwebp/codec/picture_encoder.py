"""Codes a prepared picture into a file's bytes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

from PIL import Image

from hybridwebp.codec import container, graph_models
from hybridwebp.codec.decoder import decode_picture
from hybridwebp.codec.engine_choice import Engine
from hybridwebp.codec.tiling import tile_mb_rows
from hybridwebp.codec.workers import interruptibly
from hybridwebp.errors import PictureError
from hybridwebp.format.header import MACROBLOCK, MAX_PAPER_SIDE, Flag, Header
from hybridwebp.format.options import MODELS, PAPER_FLAG, PROFILES, TUNES, Options
from hybridwebp.native import binding
from hybridwebp.native.samples import Samples
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.pixels import Pixels, depth_of, is_grey, mode_of, size_of

BAND_PIXELS = 1 << 14


def _paper_header(header: Header, options: Options) -> Header:
    width, height, paper = header.width, header.height, options.paper()
    if max(width, height) > MAX_PAPER_SIDE:
        limit = f"{PAPER_FLAG} allows 1 to {MAX_PAPER_SIDE} pixels a side"
        raise PictureError(f"the picture is {width}x{height}, but {limit}")
    assert header.depth == 8
    return replace(
        header,
        version=1,
        flags=header.flags | Flag.LAGRANGIAN * (paper.solver == "lagrangian"),
        tile_mb_rows=tile_mb_rows(width, height),
        model=MODELS.index(paper.model),
        samples=int(paper.samples),
        rho=paper.rho,
    )


def make_header(pixels: Pixels, options: Options, own_engine: bool = False) -> Header:
    """With 4:2:0 wherever the encoder is free to choose."""
    width, height = size_of(pixels)
    flags = {
        Flag.GREY: is_grey(pixels),
        Flag.ALPHA: mode_of(pixels).endswith("A"),
        Flag.OWN_ENGINE: own_engine,
        Flag.LOSSLESS: options.lossless,
    }
    header = Header(
        version=2,
        profile=PROFILES.index(options.profile),
        flags=sum(flag for flag, applies in flags.items() if applies),
        width=width,
        height=height,
        depth=depth_of(pixels),
        tile_mb_rows=-(-height // MACROBLOCK),
        K=int(options.K),
        method=int(options.method),
        quality=round(100 * float(options.quality)),
        model=graph_models.NEWEST,
    )
    if header.is_paper:
        return _paper_header(header, options)
    if options.lossless:
        return replace(header, quality=100 * 100, model=0)
    full_chroma = options.chroma == "444" and not is_grey(pixels)
    all_flags = header.flags | Flag.FULL_CHROMA * full_chroma
    return replace(header, flags=all_flags, tune=TUNES.index(options.tune))


def _bands(image: Image.Image, mode: str) -> Iterator[bytes]:
    rows = -(-BAND_PIXELS // image.width)
    for top in range(0, image.height, rows):
        # Unlike `crop`, this does not mind a low Image.MAX_IMAGE_PIXELS.
        band = Image.new(image.mode, (image.width, min(rows, image.height - top)), None)
        band.paste(image, (0, -top))
        yield (band if band.mode == mode else band.convert(mode)).tobytes()


def samples_of(pixels: Pixels, *, in_colour: bool = False) -> Samples:
    mode = mode_of(pixels).replace("L", "RGB") if in_colour else mode_of(pixels)
    source = partial(_bands, pixels, mode) if isinstance(pixels, Image.Image) else pixels
    return Samples(source, *size_of(pixels), len(mode), depth_of(pixels))


class PictureEncoder:
    """One picture, which a search codes at several qualities."""

    def __init__(self, picture: Picture, options: Options, engine: Engine, threads: int) -> None:
        self._picture, self._options = picture, options
        self._engine, self._threads = engine, threads
        self._samples = samples_of(picture.pixels, in_colour=options.profile == "paper")

    def encode_as(self, options: Options) -> bytes:
        picture, engine = self._picture, self._engine
        own_engine = engine.function is not None
        header = make_header(picture.pixels, options, own_engine)
        samples = self._samples
        is_free = (
            options.chroma == "auto"
            and header.model == graph_models.NEWEST
            and not is_grey(picture.pixels)
        )
        if is_free and binding.Job(header).wants_full_chroma(samples):
            header = replace(header, flags=header.flags | Flag.FULL_CHROMA)
        model = graph_models.model_for(header)
        job = binding.Job(header, engine.callback(header), model=model, threads=self._threads)
        coded = interruptibly(job, lambda: job.encode(options, samples), encodes=True)
        return container.write(
            container.Container(
                replace(header, checksum=coded.checksum),
                coded.colours,
                coded.alphas,
                picture.metadata,
                engine.name if own_engine else "",
                picture.cicp,
                picture.dpi,
            )
        )

    @cached_property
    def _lossless_rival(self) -> bytes | None:
        """The lossless file, if it could be the smaller and nothing asked for rules it out."""
        options = self._options
        if options.lossless or options.profile == "paper" or options.chroma == "420":
            return None
        if self._engine.function or not self._samples.have_few_colours():
            return None
        return self.encode_as(replace(options, lossless=True, alpha_quality=100))

    def encode(self, quality: float) -> bytes:
        rival = self._lossless_rival  # First, while one copy of the samples can serve both.
        data = self.encode_as(replace(self._options, quality=quality))
        return min(rival or data, data, key=len)


def encode_picture(picture: Picture, options: Options, engine: Engine, threads: int) -> bytes:
    """Just as the options say: never the lossless file in place of a lossy one."""
    return PictureEncoder(picture, options, engine, threads).encode_as(options)


def encode_to_target(
    picture: Picture,
    options: Options,
    engine: Engine,
    threads: int,
    size: int | None = None,
    psnr: float | None = None,
) -> tuple[bytes, list[str]]:
    """The file, and what the user should hear about the search for it."""
    notes: list[str] = []
    encode_at = PictureEncoder(picture, options, engine, threads).encode
    if size is None and psnr is None:
        return encode_at(options.quality), notes
    from hybridwebp.codec import search

    def measure(data: bytes) -> float:
        width, height = picture.size
        decoded = decode_picture(data, engine.function or engine.name, threads, width * height)
        return search.measure_psnr(picture, decoded)

    if psnr is not None:
        return search.reach_psnr(encode_at, measure, psnr), notes
    return search.fit_size(encode_at, size or 0, notes), notes

"""Codes a prepared picture, tile by tile, into a file's bytes."""

from dataclasses import replace

from PIL import Image

from hybridwebp.codec import container, graph_models
from hybridwebp.codec.engine_choice import Engine
from hybridwebp.codec.tiling import tile_mb_rows
from hybridwebp.codec.workers import interruptibly
from hybridwebp.errors import OptionError
from hybridwebp.format.header import Flag, Header
from hybridwebp.format.options import MODELS, PROFILES, Options
from hybridwebp.native import binding
from hybridwebp.picture.preparation import Picture


def make_header(image: Image.Image, options: Options, own_engine: bool = False) -> Header:
    if own_engine and options.profile != "paper":
        raise OptionError("an --engine of your own applies only to --profile paper")
    paper = options.paper()
    flags = {
        Flag.GREY: image.mode in ("L", "LA"),
        Flag.ALPHA: image.mode in ("LA", "RGBA"),
        Flag.OWN_ENGINE: own_engine,
        Flag.LAGRANGIAN: paper.solver == "lagrangian",
    }
    header = Header(
        profile=PROFILES.index(options.profile),
        flags=sum(flag for flag, applies in flags.items() if applies),
        width=image.width,
        height=image.height,
        tile_mb_rows=tile_mb_rows(*image.size),
        K=int(options.K),
        method=int(options.method),
        quality=round(100 * float(options.quality)),
        model=graph_models.NEWEST,
    )
    if not header.is_paper:
        return header
    model = MODELS.index(paper.model)
    return replace(header, model=model, samples=int(paper.samples), rho=paper.rho)


def samples_of(image: Image.Image) -> binding.Samples:
    """RGB, or RGBA if the image has alpha."""
    if image.mode in ("L", "LA"):
        image = image.convert(image.mode.replace("L", "RGB"))
    return binding.Samples(image.tobytes(), *image.size, len(image.mode))


def encode_picture(picture: Picture, options: Options, engine: Engine, threads: int) -> bytes:
    own_engine = engine.function is not None
    header = make_header(picture.image, options, own_engine)
    model = graph_models.model_for(header)
    job = binding.Job(header, engine.callback(header), model=model, threads=threads)
    samples = samples_of(picture.image)
    coded = interruptibly(job, lambda: job.encode(options, samples), encodes=True)
    return container.write(
        container.Container(
            replace(header, checksum=coded.checksum),
            tiles=coded.colours,
            alphas=coded.alphas if header.flags & Flag.ALPHA else [],
            metadata=picture.metadata,
            engine_name=engine.name if own_engine else "",
        )
    )

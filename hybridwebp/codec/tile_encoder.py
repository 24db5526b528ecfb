"""Codes a prepared picture, tile by tile, into a file's bytes."""

from dataclasses import replace

from PIL import Image

from hybridwebp.codec import container, graph_models
from hybridwebp.codec.engine_choice import Engine
from hybridwebp.codec.tiling import tile_mb_rows
from hybridwebp.codec.workers import spread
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


def tile_pixels(image: Image.Image, rows: range) -> bytes:
    """The rows as RGB, or as RGBA if the image has alpha."""
    if len(rows) < image.height:
        # Unlike crop, paste does not hold a tile against Pillow's pixel limit.
        tile = Image.new(image.mode, (image.width, len(rows)), None)
        tile.paste(image, (0, -rows.start))
        image = tile
    if image.mode in ("L", "LA"):
        image = image.convert(image.mode.replace("L", "RGB"))
    return image.tobytes()


def encode_tiles(
    job: binding.Job, image: Image.Image, options: Options, threads: int
) -> list[binding.CodedTile]:
    tiles = job.header.tiles
    analysis = None

    def analyse(tile: int) -> binding.Analysis:
        return job.analyse_tile(options, tile, tile_pixels(image, tiles[tile]))

    def encode(tile: int) -> binding.CodedTile:
        return job.encode_tile(options, tile, tile_pixels(image, tiles[tile]), analysis)

    if job.header.is_paper and len(tiles) > 1:
        # libwebp picks quantisers relative to the rest of what it sees, which would show as seams.
        parts = spread(job, analyse, range(len(tiles)), threads)
        histograms = zip(*(part.luma_histogram for part in parts), strict=True)
        chroma_total = sum(part.chroma_total for part in parts)
        analysis = binding.Analysis([sum(counts) for counts in histograms], chroma_total)
    return spread(job, encode, range(len(tiles)), threads)


def encode_picture(picture: Picture, options: Options, engine: Engine, threads: int) -> bytes:
    own_engine = engine.function is not None
    header = make_header(picture.image, options, own_engine)
    job = binding.Job(header, engine.callback(header), model=graph_models.model_for(header))
    coded = encode_tiles(job, picture.image, options, threads)
    return container.write(
        container.Container(
            replace(header, checksum=binding.join_checksums([tile.checksum for tile in coded])),
            tiles=[tile.colour for tile in coded],
            alphas=[tile.alpha for tile in coded] if header.flags & Flag.ALPHA else [],
            metadata=picture.metadata,
            engine_name=engine.name if own_engine else "",
        )
    )

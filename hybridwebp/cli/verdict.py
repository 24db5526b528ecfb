"""Judges whether one .hwebp file can stand in for its source."""

import math
from pathlib import Path
from typing import Any, NamedTuple

from hybridwebp.cli.errors import naming
from hybridwebp.codec.decoder import decode_jpeg, decode_picture
from hybridwebp.codec.description import info
from hybridwebp.codec.encoder import Encoder
from hybridwebp.codec.engine_choice import EngineArgument
from hybridwebp.codec.picture_encoder import Input
from hybridwebp.errors import PictureError
from hybridwebp.format.options import ModelFile
from hybridwebp.native.jpeg import stored_size
from hybridwebp.native.parsing import ParsedFile
from hybridwebp.picture.likeness import changed_pixels, closeness
from hybridwebp.picture.limits import blaming_the_picture
from hybridwebp.picture.metadata.kept import NAMES, found_in
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.preparation import Wishes, picture_of
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.reading import read_source
from hybridwebp.text import counted

# In dB. A lossy file that is not plainly close is held to what its settings give for the source.
PLAINLY_CLOSE, MARGIN = 42, 3
PLAINLY_CLOSE_BLOCK, BLOCK_MARGIN = 30, 6
ROUGHEST_ALPHA = 9  # --alpha-quality 0 leaves two levels, and the file does not say that it was so.
DPI_STEP = 0.0254  # PNG counts whole pixels to the metre.


class Verdict(NamedTuple):
    is_exact: bool
    summary: str
    differences: tuple[str, ...] = ()


def _decoded(
    data: bytes, engine: EngineArgument, model_file: ModelFile | None, threads: int
) -> Picture:
    facts = info(data)
    own_engine = engine if facts["engine"] else "native"
    pixels = facts["width"] * facts["height"] * facts["frames"]
    return decode_picture(data, own_engine, threads, pixels, model_file)


def _picture(source: Source, wishes: Wishes) -> Picture:
    with blaming_the_picture():
        return picture_of(source, wishes, spared=source.pixels)


def _coded_again(source: Source, threads: int, **settings: Any) -> tuple[bool, Picture]:
    """Whether lossy settings give the lossless file, and what they leave of the source."""
    encoder = Encoder.of(**settings)
    data = encoder.encode(Input.of(_picture(source, encoder.wishes)), threads).data
    return info(data)["lossless"], _decoded(data, "native", encoder.options.model_file, threads)


def _missing(source: Source, stored: Picture) -> list[str]:
    metadata = (NAMES[key] for key in found_in(source.info) if key not in stored.metadata)
    return [*metadata, *source.attachments]


def _differences(original: Picture, stored: Picture) -> list[str]:
    found = []
    changed, hidden = changed_pixels(original, stored)
    if changed:
        pixels = f"{changed} pixels differ" if changed > 1 else "1 pixel differs"
        found.append(pixels + (", though wholly transparent" if hidden == changed else ""))
    colours = {each.cicp or each.metadata.get("icc_profile") for each in (original, stored)}
    if len(colours) > 1:
        found.append("its colour space differs")
    if original.dpi and not (stored.dpi and math.dist(original.dpi, stored.dpi) < DPI_STEP):
        found.append("its resolution differs")
    both = (key for key in NAMES if key in original.metadata and key in stored.metadata)
    edited = [NAMES[key] for key in both if original.metadata[key] != stored.metadata[key]]
    return found + [f"it has other {name}" for name in edited]


def _lossy(source: Source, stored: Picture, loss: str) -> Verdict:
    missing = _missing(source, stored)
    return Verdict(False, f"lossy, {loss}" + f"; lacks {', '.join(missing)}" * bool(missing))


def _judge_lossless(
    source: Source, stored: Picture, facts: dict[str, Any], threads: int
) -> Verdict:
    try:
        original = _picture(source, Wishes("all", lossless=True))
        differences = _differences(original, stored)
        has_every_sample = not (differences and changed_pixels(original, stored)[0])
    except PictureError:
        has_every_sample = False
        differences = [f"it cannot hold the source's samples: {source.loss}"]
    if missing := _missing(source, stored):
        differences.append(f"it lacks {', '.join(missing)}")
    if not differences:
        return Verdict(True, "exact")
    # A picture of few colours gets the lossless coder unasked, less what lossy coding leaves out.
    # Changed samples point to that at any quality. Missing metadata alone may be a master's.
    quality = None if has_every_sample else 100
    settings = {"quality": quality, "method": facts["method"], "K": facts["K"]}
    is_unasked, usual = _coded_again(source, threads, **settings)
    if is_unasked and usual.metadata == stored.metadata and not _differences(usual, stored):
        return _lossy(source, stored, "though it looks the same")
    return Verdict(False, "lossless", tuple(differences))


def _judge_lossy(
    source: Source,
    stored: Picture,
    facts: dict[str, Any],
    model_file: ModelFile | None,
    threads: int,
) -> Verdict:
    original = _picture(source, Wishes())
    found = closeness(original, stored)
    verdict = _lossy(source, stored, f"quality {facts['quality']:g}, {found.colour:.1f} dB")
    if found.alpha < ROUGHEST_ALPHA:
        return verdict._replace(differences=("its transparency differs",))
    if found.colour >= PLAINLY_CLOSE and found.worst_block >= PLAINLY_CLOSE_BLOCK:
        return verdict
    names = "profile", "quality", "method", "K", "tune", "depth", "grain"
    settings = {name: facts[name] for name in names}
    settings["model_file"] = model_file if facts["model_hash"] else None
    _, again = _coded_again(source, threads, chroma=facts["chroma"] or "420", **settings)
    due = closeness(original, again)
    if found.colour < min(due.colour - MARGIN, PLAINLY_CLOSE):
        cause = f"it shows another picture: {found.colour:.1f} dB, where {due.colour:.1f} is due"
        return verdict._replace(differences=(cause,))
    if found.worst_block < min(due.worst_block - BLOCK_MARGIN, PLAINLY_CLOSE_BLOCK):
        return verdict._replace(differences=("a part of it shows something else",))
    return verdict


def _judge_jpeg(source_file: Path, encoded_file: Path, data: bytes, threads: int) -> Verdict:
    with naming(source_file):
        original = source_file.read_bytes()
    # The source's size bounds the memory that a stranger's file can claim.
    file = ParsedFile(data)
    size = file.header.width, file.header.height
    if size == stored_size(original) and file.jpeg_size == len(original):
        with naming(encoded_file):
            if decode_jpeg(data, threads=threads, max_pixels=math.prod(size)) == original:
                return Verdict(True, "exact, byte for byte")
    return Verdict(False, "", ("it holds a JPEG file with other bytes",))


def _other_timing(source: Source, file: ParsedFile) -> str | None:
    animation = source.animation
    if file.frames != (count := animation.count if animation else 1):
        return f"it has {counted(file.frames, 'frame')}, not {count}"
    if animation and file.loop != animation.loop:
        return "it plays another number of times"
    if animation and file.durations != [each.duration for each in animation]:
        return "its frames have other durations"
    return None


def judge(
    source_file: Path,
    encoded_file: Path,
    engine: EngineArgument,
    model_file: ModelFile | None,
    threads: int,
    page: int | None = None,
) -> Verdict:
    """Raises if either file cannot be read."""
    with naming(encoded_file):
        facts = info(data := encoded_file.read_bytes())
    if facts["holds"] == "jpeg":
        return _judge_jpeg(source_file, encoded_file, data, threads)
    with naming(source_file):
        source = read_source(source_file, page)
    with naming(encoded_file):
        # The source's size bounds the memory that a stranger's file can claim.
        size, upright_size = (facts["width"], facts["height"]), source.upright_size
        if size != upright_size:
            return Verdict(False, "", ("it is {}x{}, not {}x{}".format(*size, *upright_size),))
        if cause := _other_timing(source, ParsedFile(data)):
            return Verdict(False, "", (cause,))
        stored = _decoded(data, engine, model_file, threads)
        if facts["lossless"]:
            return _judge_lossless(source, stored, facts, threads)
        return _judge_lossy(source, stored, facts, model_file, threads)

"""Lossless animations, beside lossless animated WebP."""

import io
import time
from collections import Counter
from collections.abc import Iterator
from functools import partial
from statistics import mean

from PIL import Image, ImageSequence

import hybridwebp
from benchmarks.measures import Row, fastest
from benchmarks.workload import Workload

Frames = list[Image.Image]
ROUNDS = 2


def _frames(data: bytes) -> Frames:
    return [frame.convert("RGBA") for frame in ImageSequence.Iterator(Image.open(io.BytesIO(data)))]


def _saved(frames: Frames, kind: str) -> bytes:
    file = io.BytesIO()
    frames[0].save(file, kind, save_all=True, append_images=frames[1:], lossless=True, method=4)
    return file.getvalue()


def _sliding(picture: Image.Image) -> bytes:
    """A GIF in which a part of the picture slides over the rest."""
    frames = [picture.copy() for _ in range(8)]
    for index, frame in enumerate(frames):
        frame.paste(picture.reduce(4), (9 * index, 5 * index))
    return _saved(frames, "GIF")


def _encoded(data: bytes) -> bytes:
    return hybridwebp.encode(io.BytesIO(data), lossless=True, threads=1)


def _decoded(data: bytes) -> Frames:
    return [frame.convert("RGBA") for frame in hybridwebp.decode_frames(data, threads=1)]


def gifs(workload: Workload) -> Iterator[Row]:
    """Size and processor time on one thread. Our encoding includes reading the file."""
    changes, encoding, decoding = list[float](), Counter[str](), Counter[str]()
    for name, data in (workload.animations or {"sliding": _sliding(workload.pictures[0])}).items():
        encodes = {
            "ours": partial(_encoded, data),
            "WebP": partial(_saved, _frames(data), "WEBP"),
        }
        ours, webp = (encode() for encode in encodes.values())
        decodes = {"ours": partial(_decoded, ours), "WebP": partial(_frames, webp)}
        encoding.update(fastest(encodes, 1, time.process_time))
        decoding.update(fastest(decodes, ROUNDS, time.process_time))
        changes.append(100 * (len(ours) / len(webp) - 1))
        yield {"File": name, "Bytes": len(ours), "Against WebP, %": changes[-1]}
    yield {
        "Mean size against WebP, %": mean(changes),
        "Encode / WebP": encoding["ours"] / encoding["WebP"],
        "Decode / WebP": decoding["ours"] / decoding["WebP"],
    }

"""Encodes one picture with the model so far, and measures what a refit needs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from hybridwebp.codec import container
from hybridwebp.codec.picture_encoder import make_header, samples_of
from hybridwebp.codec.trace import plane_of
from hybridwebp.format.options import Options
from hybridwebp.native import binding
from hybridwebp.native.parsing import ParsedFile
from hybridwebp.training import filters, graphs, probabilities
from hybridwebp.training.tables import KINDS

LOG_VALUES_PER_PIXEL = 5  # A picture of 4x4 blocks fills about four.


@dataclass(frozen=True)
class Observation:
    size: int
    # One for each kind of block, then the level counts, then the filter's if it was asked for.
    sums: list[NDArray[np.float32]]
    node_keys: probabilities.Indices


def _filter_moments(
    job: binding.Job, coded: binding.CodedPicture, source: NDArray[np.int16]
) -> NDArray[np.float32]:
    job.pointer.header.checksum = coded.checksum
    frame = job.decode_frame(
        ParsedFile(container.write(container.Container(job.header, coded.colours)))
    )
    moments = filters.no_moments()
    for plane in range(3):
        decoded = plane_of(frame, plane)
        target, source = source[: decoded.size].reshape(decoded.shape), source[decoded.size :]
        classes = np.frombuffer(frame.filter_classes(plane), np.int16).reshape(-1, 2)
        filters.add_moments(decoded, target, classes, moments)
    return moments


def observe(
    model: binding.GraphModel, image: Image.Image, options: Options, with_filter: bool
) -> Observation:
    """`image` is RGB, and small enough to be one tile."""
    job = binding.Job(make_header(image, options), model=model)
    shapes = binding.table_shapes()
    log = binding.TrainingLog(
        LOG_VALUES_PER_PIXEL * (image.width + 16) * (image.height + 16),
        int(np.prod(shapes["levels"]) + np.prod(shapes["golomb"])),
    )
    coded = job.encode(options, samples_of(image), log)
    *blocks, nodes, source = (np.frombuffer(stream, np.int16) for stream in log.streams())
    sums = [graphs.block_moments(kind, stream) for kind, stream in zip(KINDS, blocks, strict=True)]
    sums.append(np.frombuffer(log.counts(), np.uint32).reshape(-1, 2).astype(np.float32))
    if with_filter:
        sums.append(_filter_moments(job, coded, source))
    return Observation(len(coded.colours[0]), sums, probabilities.node_keys(nodes))

"""Closed-loop training: encode the pictures, refit every table to the result, and repeat."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from PIL import Image

from hybridwebp.format.options import Options
from hybridwebp.native.binding import GraphModel
from hybridwebp.training import filters, graphs, probabilities
from hybridwebp.training.observe import Observation, observe
from hybridwebp.training.tables import KINDS, Reals, Tables, empty_tables, rounded, to_bytes

CROP = (768, 512)  # Larger pictures are cut up, so that each piece gets its own quality.
QUALITIES = (5, 96)
FULL_SEARCH_METHOD = 5  # It tries every mode, so that none is starved of blocks.
# Steps grow with this power of a coefficient's frequency, since coarse errors show more.
STEP_TILT = 0.1
UNTILTED_FREQUENCY = 0.4
# The learned graph's edges, then the predicted pixel, then the edge that all are relative to.
LEARNED_POINTS = [(x, y) for y in (-2, -1) for x in range(-2, 3) if (x, y) != (0, -1)]
LEARNED_POINTS += [(-2, 0), (-1, 0), (0, 0), (0, -1)]


def _learning_prior() -> Reals:
    """The moments of a field whose mean squared difference grows as the distance."""
    points = np.array(LEARNED_POINTS)
    spread = np.linalg.norm(points[:, None] - points[None], axis=2)
    moments: Reals = (spread[:-1, -1:] + spread[-1:, :-1] - spread[:-1, :-1]) / 2
    return moments


def seed_tables() -> Tables:
    tables = empty_tables()
    for index, kind in enumerate(KINDS):
        graphs.seed_graphs(tables, kind)
        frequencies = np.sqrt(np.arange(1, 257)).clip(max=kind.side) / kind.side
        tables["step_weights"][index] = rounded(
            (frequencies / UNTILTED_FREQUENCY) ** STEP_TILT, 256
        )
    tables["learning_prior"][:] = rounded(_learning_prior(), 1024)
    probabilities.seed_probabilities(tables)
    return tables


def crops(image: Image.Image) -> Iterator[Image.Image]:
    for top in range(0, image.height, CROP[1]):
        for left in range(0, image.width, CROP[0]):
            right, bottom = min(left + CROP[0], image.width), min(top + CROP[1], image.height)
            yield image.crop((left, top, right, bottom)).convert("RGB")


def train_round(
    tables: Tables,
    images: Sequence[Image.Image],
    random: np.random.Generator,
    threads: int,
    last: bool,
) -> float:
    """Refits `tables` in place, and returns the bits per pixel from before that.

    The last round leaves the graphs alone, so that the probabilities and the filter fit them.
    """
    model = GraphModel(to_bytes(tables))
    method = Options.method if last else FULL_SEARCH_METHOD
    turns = random.integers(0, len(Image.Transpose) + 1, len(images))
    qualities = random.uniform(*QUALITIES, len(images))

    def observe_one(n: int) -> Observation:
        turned = images[n].transpose(Image.Transpose(turns[n] - 1)) if turns[n] else images[n]
        return observe(model, turned, Options("graph", qualities[n], method), with_filter=last)

    size, keys = 0, []
    sums: list[Reals] = []
    with ThreadPoolExecutor(threads) as pool:
        for seen in pool.map(observe_one, range(len(images))):
            size += seen.size
            keys.append(seen.node_keys)
            sums = sums or [np.zeros(part.shape) for part in seen.sums]
            for total, part in zip(sums, seen.sums, strict=True):
                total += part
    probabilities.refit_levels(tables, sums[len(KINDS)])
    probabilities.refit_logits(tables, np.concatenate(keys))
    if last:
        filters.refit_filters(tables, sums[-1])
    else:
        for kind, moments in zip(KINDS, sums, strict=False):
            graphs.refit_graphs(tables, kind, moments)
    return 8 * size / sum(image.width * image.height for image in images)


def train(
    images: Sequence[Image.Image],
    rounds: int,
    seed: int,
    threads: int,
    report: Callable[[int, float], None],
) -> Tables:
    """`report` gets each round's number and its bits per pixel."""
    tables, random = seed_tables(), np.random.default_rng(seed)
    for number in range(1, rounds + 1):
        report(number, train_round(tables, images, random, threads, last=number == rounds))
    return tables

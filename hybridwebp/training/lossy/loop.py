"""Closed-loop training: encode the pictures, refit every table to the result, and repeat."""

import math
import zlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from PIL import Image

from hybridwebp.native.binding import constant
from hybridwebp.native.training import Observer, Trial, model_file
from hybridwebp.training.lossy.filters import Filters
from hybridwebp.training.lossy.graphs import FIRST_PRICE, Graph, add_blocks
from hybridwebp.training.lossy.networks import Networks
from hybridwebp.training.lossy.tables import FAMILIES, TOOLS, Shorts, empty_tables
from hybridwebp.training.lossy.values import refit_values, seed_values

CROP = (768, 512)  # Larger pictures are cut up, so that each piece gets its own quality.
QUALITIES = (5, 96)
KS = (1, 4, 4, 4, 15)  # The default counts most.
FULL_CHROMA_FROM = 85
METHOD = 7  # The encoder has one for training.
MOMENTS_KEPT = 0.65  # From one round to the next.
FIRST_CONFIDENCE = 0.4
LEAST_PICTURES = 16  # Early rounds move so far that a few pictures tell enough.
GRAPH_BYTES = 215_000  # Gzipped. With the other tables, the file stays under 300 kB.
PICTURES_AT_ONCE = 32
HELD_OUT_SHARE, MOST_HELD_OUT = 0.1, 8
SITES, VALUES, PLANES = (constant(f"HW_LOG_{name}") for name in ("SITES", "VALUES", "PLANES"))


def held_out(count: int, seed: int) -> set[int]:
    """Which of so many pictures to keep for judging the model. A lone one cannot be spared."""
    kept = min(math.ceil(HELD_OUT_SHARE * count), MOST_HELD_OUT, count - 1)
    return set(np.random.default_rng(seed).permutation(count)[:kept].tolist())


def crops(image: Image.Image) -> Iterator[Image.Image]:
    for top in range(0, image.height, CROP[1]):
        for left in range(0, image.width, CROP[0]):
            right, bottom = min(left + CROP[0], image.width), min(top + CROP[1], image.height)
            yield image.crop((left, top, right, bottom)).convert("RGB")


def _varied(image: Image.Image, random: np.random.Generator) -> tuple[Trial, bytes]:
    """Each round sees other blocks of a picture: shifted, flipped and at another quality."""
    if min(image.size) > 64:
        left, top = random.integers(0, 32, 2).tolist()
        image = image.crop((left, top, image.width - 32 + left, image.height - 32 + top))
    if turn := random.integers(0, len(Image.Transpose) + 1):
        image = image.transpose(Image.Transpose(int(turn) - 1))
    quality, (tune, full_chroma) = random.uniform(*QUALITIES), random.integers(0, 2, 2).tolist()
    full_chroma &= quality > FULL_CHROMA_FROM
    K = int(random.choice(KS))
    return Trial(*image.size, round(100 * quality), K, METHOD, tune, full_chroma), image.tobytes()


class Trainer:
    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.tables = empty_tables()
        self.graphs = [[Graph(each, n) for n in range(each.graphs + 1)] for each in FAMILIES]
        self.networks = Networks(self.random)
        self.price = FIRST_PRICE  # Of a stored bit, in bits of the pictures.
        seed_values(self.tables)

    def model(self) -> bytes:
        graphs = (graph.stored for family in self.graphs for graph in family)
        return model_file(FAMILIES, TOOLS, b"".join([self.tables.tobytes(), *graphs]))

    def _observe(
        self, images: Sequence[Image.Image], threads: int
    ) -> Iterator[tuple[int, int, list[Shorts]]]:
        """For a few pictures at a time: their bytes, their pixels and their streams."""
        observer = Observer(self.model())
        with ThreadPoolExecutor(threads) as pool:
            for at in range(0, len(images), PICTURES_AT_ONCE):
                trials = [
                    _varied(image, self.random) for image in images[at : at + PICTURES_AT_ONCE]
                ]
                sizes, logs = zip(
                    *pool.map(lambda each: observer.observe(*each), trials), strict=True
                )
                streams = [
                    np.frombuffer(b"".join(parts), np.int16) for parts in zip(*logs, strict=True)
                ]
                yield sum(sizes), sum(trial.width * trial.height for trial, _ in trials), streams

    def _refit_graphs(self) -> None:
        graphs = [graph for family in self.graphs for graph in family]
        for _ in range(3):
            for graph in graphs:
                graph.refit(self.price)
            fill = len(zlib.compress(b"".join(graph.stored for graph in graphs), 9)) / GRAPH_BYTES
            self.price = max(self.price * fill**4, FIRST_PRICE / 4)
            if fill < 1.04:
                break
        for graph in graphs:
            graph.forget(MOMENTS_KEPT)

    def run_round(
        self, images: Sequence[Image.Image], threads: int, confidence: float, last: bool
    ) -> float:
        """Returns the bits per pixel from before the round.

        The last round leaves the graphs alone, so that the other tables fit them.
        """
        size = pixels = 0
        sites, values, filters = [], [], Filters()
        for more_size, more_pixels, streams in self._observe(images, threads):
            size, pixels = size + more_size, pixels + more_pixels
            sites.append(streams[SITES])
            values.append(streams[VALUES])
            if last:
                filters.add(streams[PLANES])
            for graphs, log in zip(() if last else self.graphs, streams, strict=False):
                add_blocks(graphs, log)
        if last:
            filters.store(self.tables)
        else:
            self._refit_graphs()
        refit_values(self.tables, np.concatenate(values))
        self.networks.refit(np.concatenate(sites), self.random, passes=1 + 2 * last)
        self.networks.store(self.tables, confidence)
        return 8 * size / pixels

    def run(
        self,
        images: Sequence[Image.Image],
        rounds: int,
        threads: int,
        report: Callable[[int, float], None],
    ) -> bytes:
        """Returns the model file. `report` gets each round's number and its bits per pixel."""
        for number in range(1, rounds + 1):
            confidence = min(FIRST_CONFIDENCE + number / rounds, 1)
            count = max(round(len(images) * number / rounds), LEAST_PICTURES)
            chosen = [images[at] for at in self.random.permutation(len(images))[:count]]
            report(number, self.run_round(chosen, threads, confidence, last=number == rounds))
        return self.model()

"""Closed-loop training: encode the pictures, refit every table to the result, and repeat."""

import math
import zlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np
from PIL import Image

from hybridwebp.native.binding import constant
from hybridwebp.native.training import Observer, Trial, model_file
from hybridwebp.training.lossy import clips
from hybridwebp.training.lossy.filters import Filters
from hybridwebp.training.lossy.graphs import FIRST_PRICE, Graph, add_blocks
from hybridwebp.training.lossy.networks import MOVING_KINDS, STILL_KINDS, Networks
from hybridwebp.training.lossy.tables import FAMILIES, Shorts, empty_tables
from hybridwebp.training.lossy.values import refit_values, seed_values

CROP = (768, 512)  # Larger pictures are cut up, so that each piece gets its own quality.
QUALITIES = (5, 96)
KS = (1, 4, 4, 4, 15)  # The default counts most.
FULL_CHROMA_FROM = 85
# The encoder has two methods for training on stills. The later charges the default's toll on
# blocks, so that the adviser stops naming splits that cannot pay it.
METHOD, LATE_METHOD, CLIP_METHOD = 7, 8, 5
LATE_FROM = 0.9
MOMENTS_KEPT = 0.65  # From one round to the next.
LEAST_PICTURES = 16  # Early rounds move so far that a few pictures tell enough.
GRAPH_BYTES = 190_000  # Gzipped. With the other tables, the file stays under 300 kB.
ROUNDS_TO_A_CLIP_ROUND, PICTURES_TO_A_CLIP = 4, 3
SEAMS, MOTION = constant("kSeamTool"), constant("kMotionTool")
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


def _varied(image: Image.Image, random: np.random.Generator) -> Image.Image:
    if min(image.size) > 64:
        left, top = random.integers(0, 32, 2).tolist()
        image = image.crop((left, top, image.width - 32 + left, image.height - 32 + top))
    turn = int(random.integers(0, len(Image.Transpose) + 1))
    return image.transpose(Image.Transpose(turn - 1)) if turn else image


def _trial(width: int, height: int, method: int, random: np.random.Generator) -> Trial:
    quality, (tune, full_chroma) = random.uniform(*QUALITIES), random.integers(0, 2, 2).tolist()
    full_chroma &= quality > FULL_CHROMA_FROM
    return Trial(
        width, height, round(100 * quality), int(random.choice(KS)), method, tune, full_chroma
    )


def _observe(
    model: bytes, waiting: Iterator[tuple[Trial, bytes]], threads: int
) -> Iterator[tuple[int, int, list[Shorts]]]:
    """For a few trials at a time: their bytes, their pixels and their streams."""
    observer = Observer(model)
    with ThreadPoolExecutor(threads) as pool:
        while trials := list(islice(waiting, PICTURES_AT_ONCE)):
            sizes, logs = zip(*pool.map(lambda each: observer.observe(*each), trials), strict=True)
            streams = [
                np.frombuffer(b"".join(parts), np.int16) for parts in zip(*logs, strict=True)
            ]
            yield sum(sizes), sum(len(rgb) // 3 for _, rgb in trials), streams


class Stills:
    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.tables = empty_tables()
        self.graphs = [[Graph(each, n) for n in range(each.graphs + 1)] for each in FAMILIES]
        self.networks = Networks(self.tables, STILL_KINDS, self.random)
        self.price = FIRST_PRICE  # Of a stored bit, in bits of the pictures.
        seed_values(self.tables)

    def model(self, motion_tables: bytes = b"") -> bytes:
        graphs = (graph.stored for family in self.graphs for graph in family)
        body = b"".join([self.tables.tobytes(), motion_tables, *graphs])
        return model_file(FAMILIES, SEAMS | (MOTION if motion_tables else 0), body)

    def _trials(
        self, images: Sequence[Image.Image], progress: float
    ) -> Iterator[tuple[Trial, bytes]]:
        """Each round sees other blocks of a picture: shifted, flipped and at another quality."""
        count = max(round(len(images) * progress), LEAST_PICTURES)
        method = LATE_METHOD if progress > LATE_FROM else METHOD
        for at in self.random.permutation(len(images))[:count]:
            image = _varied(images[at], self.random)
            yield _trial(*image.size, method, self.random), image.tobytes()

    def _refit_graphs(self, progress: float) -> None:
        graphs = [graph for family in self.graphs for graph in family]
        for _ in range(3):
            for graph in graphs:
                graph.refit(self.price, progress)
            fill = len(zlib.compress(b"".join(graph.stored for graph in graphs), 9)) / GRAPH_BYTES
            self.price = max(self.price * fill**4, FIRST_PRICE / 4)
            if fill < 1.04:
                break
        for graph in graphs:
            graph.forget(MOMENTS_KEPT)

    def run_round(self, images: Sequence[Image.Image], threads: int, progress: float) -> float:
        """Returns the bits per pixel from before the round.

        The last round leaves the graphs alone, so that the other tables fit them.
        """
        size = pixels = 0
        sites, values, filters, last = [], [], Filters(), progress == 1
        trials = self._trials(images, progress)
        for more_size, more_pixels, streams in _observe(self.model(), trials, threads):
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
            self._refit_graphs(progress)
        refit_values(self.tables, np.concatenate(values))
        self.networks.refit(np.concatenate(sites), self.random, progress)
        return 8 * size / pixels


class Clips:
    """Adds motion to a model that is finished for stills."""

    def __init__(self, stills: Stills, seed: int) -> None:
        self.stills, self.random = stills, np.random.default_rng([seed, 1])
        self.tables = empty_tables("HwMotionTables")
        self.networks = Networks(self.tables, MOVING_KINDS, self.random)

    def model(self) -> bytes:
        return self.stills.model(self.tables.tobytes())

    def _trials(
        self, images: Sequence[Image.Image], progress: float
    ) -> Iterator[tuple[Trial, bytes]]:
        for _ in range(math.ceil(len(images) * progress / PICTURES_TO_A_CLIP)):
            trial = _trial(clips.WIDTH, clips.HEIGHT, CLIP_METHOD, self.random)
            yield trial._replace(frames=clips.FRAMES), clips.film_clip(images, self.random)

    def run_round(self, images: Sequence[Image.Image], threads: int, progress: float) -> float:
        """Every round fits the filter, since motion predicts from what that leaves."""
        size = pixels = 0
        sites, filters, trials = [], Filters(), self._trials(images, progress)
        for more_size, more_pixels, streams in _observe(self.model(), trials, threads):
            size, pixels = size + more_size, pixels + more_pixels
            sites.append(streams[SITES])
            filters.add(streams[PLANES])
        filters.store(self.tables)
        self.networks.refit(np.concatenate(sites), self.random, progress)
        return 8 * size / pixels


def train(
    images: Sequence[Image.Image],
    rounds: int,
    seed: int,
    threads: int,
    report: Callable[[str, int, int, float], None],
) -> bytes:
    """Returns the model file. `report` gets a stage, a round, their count and the rate."""

    def run(name: str, stage: Stills | Clips, count: int) -> bytes:
        for number in range(1, count + 1):
            report(name, number, count, stage.run_round(images, threads, number / count))
        return stage.model()

    run("stills", stills := Stills(seed), rounds)
    return run("clips", Clips(stills, seed), math.ceil(rounds / ROUNDS_TO_A_CLIP_ROUND))

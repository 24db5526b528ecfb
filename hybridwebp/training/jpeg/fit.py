"""Adam on the real coder's code length, over many pictures that are being coded at once."""

import io
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from hybridwebp.native.binding import constant
from hybridwebp.native.jpeg_training import Lesson, Slopes
from hybridwebp.native.training import struct_type
from hybridwebp.training.jpeg.examples import Example, Reals, any_of, piece_of, saved, turned

STEPS_TO_A_ROUND = 8000
LESSONS, BLOCKS_TO_A_STEP = 64, 8
RATE, WARM_STEPS, DECAY = 0.003, 200, 0.01
FILE_SHARE = 0.25  # The rest of the examples are made from pictures.
UNLEARNING_SHARE = 0.1  # These are coded as with K=16.
# Making an example takes about as long as learning from it, so each is kept for a few uses.
KEPT_EXAMPLES, NEW_SHARE = 512, 0.25
WEIGHT_ONE, LARGEST_WEIGHT = 2 ** constant("kJpegWeightBits"), 7.9
STORED_STEP = 8  # Finer weights would only make the file larger.
STATES = constant("kJpegStates")
NETWORK = np.dtype(struct_type("HwJpegNetwork"))
REAL_NETWORK = np.dtype([(name, np.float32, NETWORK[name].shape) for name in NETWORK.names or ()])


def _networks() -> NDArray[Any]:
    return np.zeros(constant("kJpegKinds"), REAL_NETWORK)


def _first_weights(random: np.random.Generator) -> Reals:
    networks = _networks()
    for layer in (networks["first"], networks["second"]):
        layer[:] = random.normal(0, 0.12, layer.shape)
    outputs, edges = networks["outputs"], networks["edges"]
    outputs[..., :STATES] = random.normal(0, 0.03, outputs[:, :1, :, :STATES].shape)
    # The first hint is 1, and the second a quarter of the logarithm of the size to expect.
    outputs[:, :, constant("kJpegWidth"), STATES : STATES + 2] = -2.5, 4
    outputs[:, :, constant("kJpegShape"), STATES] = 1.5
    outputs[:, :, constant("kJpegEnd"), STATES] = -2
    leads, nearest = constant("kJpegLeadEdges"), constant("kJpegSlantEdges") + 8
    edges[..., leads : leads + 2] = 0.5
    edges[0, :, nearest : nearest + 3] = 0.3, -0.3, -0.3  # What a diagonal ripple would give.
    return networks.view(np.float32)


def _decays() -> Reals:
    networks = _networks()
    for name in ("first", "second", "updates"):
        networks[name] = DECAY
    networks["outputs"][..., :STATES] = DECAY
    return networks.view(np.float32)


def _primer() -> bytes:
    """libjpeg's headers have T.81's own Huffman tables, as most cameras' do."""
    Image.new("RGB", (8, 8)).save(file := io.BytesIO(), "JPEG")
    headers, scan, rest = file.getvalue().partition(b"\xff\xda")
    skeleton = headers + scan + rest[: int.from_bytes(rest[:2])] + b"\xff\xd9"
    return skeleton.rjust(constant("kJpegPrimerBytes"), b"\0")


class Trainer:
    def __init__(
        self, pictures: Sequence[Image.Image], files: Sequence[Example], seed: int
    ) -> None:
        self._pictures, self._files = pictures, files
        self._random = np.random.default_rng(seed)
        self._weights, self._decays = _first_weights(self._random), _decays()
        self._mean, self._square = np.zeros_like(self._weights), np.zeros_like(self._weights)
        self._whole = np.rint(self._weights * WEIGHT_ONE).astype(np.int16)

    def _examples(self) -> Iterator[Example]:
        random, kept = self._random, list[Example]()
        while True:
            if self._files and (not self._pictures or random.random() < FILE_SHARE):
                yield piece_of(any_of(self._files, random), random)
            elif len(kept) < KEPT_EXAMPLES or random.random() < NEW_SHARE:
                picture = any_of(self._pictures, random)
                kept = [*kept[1 - KEPT_EXAMPLES :], saved(picture, self._files, random)]
                yield kept[-1]
            else:
                yield any_of(kept, random)

    def _lessons(self) -> Iterator[Lesson]:
        for example in self._examples():
            parts, learns = turned(example, self._random), self._random.random() > UNLEARNING_SHARE
            yield from (Lesson(self._whole, parts, index, learns) for index in range(len(parts)))

    def _descend(self, slopes: Reals, step: int, steps: int) -> None:
        self._mean += 0.1 * (slopes - self._mean)
        self._mean += 1e-20  # It would fade to denormal numbers, which are slow.
        self._square += max(0.002, 1 / (step + 1)) * (slopes * slopes + 1e-3 - self._square)
        rate = RATE * min((step + 1) / WARM_STEPS, 1 - step / steps)
        self._weights -= rate * (self._mean / np.sqrt(self._square) + self._decays * self._weights)
        self._weights.clip(-LARGEST_WEIGHT, LARGEST_WEIGHT, out=self._weights)
        self._whole[:] = np.rint(self._weights * WEIGHT_ONE)

    def run(self, rounds: int, report: Callable[[int, float], None]) -> bytes:
        """`report` gets each round's number, and its bits for a block."""
        waiting, slopes = self._lessons(), Slopes(len(self._weights))
        lessons, steps = [next(waiting) for _ in range(LESSONS)], rounds * STEPS_TO_A_ROUND
        reported_bits = 0.0
        for step in range(steps):
            slopes.along[:] = 0
            lessons = [each if slopes.step(each) else next(waiting) for each in lessons]
            self._descend(slopes.along, step, steps)
            if (step + 1) % STEPS_TO_A_ROUND == 0:
                blocks = STEPS_TO_A_ROUND * LESSONS * BLOCKS_TO_A_STEP
                report((step + 1) // STEPS_TO_A_ROUND, (slopes.bits - reported_bits) / blocks)
                reported_bits = slopes.bits
        stored: Reals = STORED_STEP * np.rint(self._weights * (WEIGHT_ONE / STORED_STEP))
        return stored.astype("<i2").tobytes() + _primer()

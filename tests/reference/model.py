"""The model file's tables."""

import math
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np

MODELS = Path(__file__).parents[2] / "hybridwebp" / "codec" / "models"
CHROMA = 3
SIDES = (4, 8, 16, 8)
TRAINED_MODES = (32, 32, 16, 8)
FLAT, VERTICAL, HORIZONTAL, TRUE_MOTION, COPY, LEARNED = range(32, 38)


def is_exact(mode):
    return FLAT <= mode <= COPY


@cache
def load_model(number):
    rest = np.fromfile(MODELS / f"graph-{number}.bin", "<i2").astype(np.int64)

    def take(*shape):
        nonlocal rest
        table, rest = np.split(rest, [math.prod(shape)])
        return table.reshape(shape)

    model = SimpleNamespace()
    model.predictors = [take(32, 14, 16), take(32, 28, 64), take(16, 56, 256), take(8, 28, 64)]
    model.bases = {0: take(34, 16, 16), 1: take(34, 64, 64), 3: take(9, 64, 64)}
    model.vertical, model.horizontal = take(18, 16, 16), take(18, 16, 16)
    model.order = take(18, 256)
    model.bases[2] = take(18, 64, 64)
    model.step_weights = take(4, 256)
    model.prior = take(12, 12)
    model.squash = take(192)
    model.logits = take(4, 254, 55)
    model.levels = take(6, 15, 6, 14, 2, 8)
    model.golomb = take(16, 14)
    model.filters = take(19, 16, 28, 16)
    assert rest.size == 0, "the model file holds more than the page lists"
    return model

"""Fits the contexts of coefficients, and the probabilities that each context starts from."""

import numpy as np
from numpy.typing import NDArray

from hybridwebp.native.training import constant
from hybridwebp.training.tables import Reals, Shorts, Tables

RECORD = 8
UNARY_BINS, BLEND_ONE, MEAN_ONE = constant("kUnaryBins"), 2 ** constant("kBlendBits"), 64
ESCAPE_CLASSES = constant("kEscapeClasses")
BLEND_SAMPLES, BLEND_STEPS = 1_500_000, 12
PRIOR_COUNT = 60  # How firmly a context leans on those that are like it.
LOGIT_STEP = 0.15  # Finer probabilities would only make the model file larger.

Integers = NDArray[np.int64]


def _stored(zeros: Reals) -> Reals:
    """The probability of a 0, as the coder takes it."""
    logits = np.log(zeros.clip(1e-4, 1) / (1 - zeros).clip(1e-4, 1))
    coarse = 1 / (1 + np.exp(-np.rint(logits / LOGIT_STEP) * LOGIT_STEP))
    stored: Reals = np.rint(256 * coarse - 0.6).clip(0, 255)
    return stored


def seed_values(tables: Tables) -> None:
    logits = (np.arange(len(tables["squash"])) + 0.5) / 16 - 6
    tables["squash"] = np.rint(256 / (1 + np.exp(-logits)) - 0.6).clip(0, 255)
    tables["blends"] = 40, 24, 0
    half_levels = 2 ** (np.arange(constant("kClasses")) / 2) / 16
    tables["levels"] = _stored(1 / (1.3 + half_levels))
    tables["levels"][..., UNARY_BINS:, :] = _stored(1 - 0.1 / (0.25 + 2 * half_levels))
    tables["escapes"] = 128


def _fit_blends(tables: Tables, records: Shorts) -> None:
    """Multiplicative steps towards the likeliest blend, for geometric magnitudes."""
    sets, bands, odd, *terms, levels, _ = records.T.astype(np.int64)
    groups = sets * constant("kBands") + bands
    magnitudes = (2 * levels - odd).clip(0, 255) * MEAN_ONE
    columns = np.array([*terms, np.full(len(groups), MEAN_ONE // 4)], np.float32)
    weights = np.c_[tables["blends"].reshape(-1, 3), np.zeros(tables["blends"].size // 3)].T
    weights = (weights / BLEND_ONE).clip(min=0.05)
    for _ in range(BLEND_STEPS):
        expected = (weights[:, groups] * columns).sum(axis=0) + 1
        trust = 1 / (expected + MEAN_ONE)
        for row, column in zip(weights, columns, strict=True):
            found = np.bincount(groups, column * trust * magnitudes / expected, len(row))
            row *= ((found + 10) / (np.bincount(groups, column * trust, len(row)) + 10)) ** 1.5
    # The constant is left to the probabilities.
    tables["blends"].flat[:] = np.rint(weights[:3].T * BLEND_ONE).clip(0, 255)


def _classes(tables: Tables, records: Shorts) -> Integers:
    """HwClassOf for each value."""
    blends = tables["blends"][records[:, 0], records[:, 1]].astype(np.int32)
    lifted = np.einsum("ni,ni->n", blends, records[:, 3:6]) // BLEND_ONE + 8
    halves = (lifted.astype(np.float32).view(np.int32) >> 22) - 2 * (127 + 3)
    classes: Integers = halves.clip(max=ESCAPE_CLASSES - 1).astype(np.int64)
    return classes


def _leaning(zeros: Reals, totals: Reals, prior: Reals | float) -> Reals:
    return (zeros + PRIOR_COUNT * prior) / (totals + PRIOR_COUNT)


def _fit_levels(tables: Tables, records: Shorts, classes: Integers) -> None:
    *contexts, _, count = tables["levels"].shape
    levels, last = records[:, 6].clip(max=UNARY_BINS), records[:, 7]
    shape = (*contexts, UNARY_BINS + 1, count, 3)
    keys = np.ravel_multi_index((*records.T[:3], levels, classes.clip(max=count - 1), last), shape)
    seen = np.bincount(keys, minlength=np.prod(shape)).reshape(shape).astype(float)
    at = seen.sum(axis=-1)
    from_here = at[..., ::-1, :].cumsum(axis=-2)[..., ::-1, :]
    ends = np.stack([seen[..., 1, :, :], seen[..., 2:, :, :].sum(axis=-3)], axis=-3)
    zeros = np.concatenate([at[..., :-1, :], ends[..., 0]], axis=-2)
    totals = np.concatenate([from_here[..., :-1, :], ends[..., :2].sum(axis=-1)], axis=-2)
    share: Reals | float = 0.5
    for pooled in ((0, 1, 2), (0, 1), (0,), ()):
        share = _leaning(zeros.sum(pooled, keepdims=True), totals.sum(pooled, keepdims=True), share)
    tables["levels"] = _stored(np.asarray(share))


def _fit_escapes(tables: Tables, records: Shorts, classes: Integers) -> None:
    large = records[:, 6] >= UNARY_BINS
    lengths = np.log2(records[large, 6] - UNARY_BINS + 1).astype(int)
    seen = np.zeros(tables["escapes"].shape)
    np.add.at(seen, (classes[large], lengths), 1)
    # Where training saw nothing, each two classes should add a bit to the length.
    expected = (np.arange(ESCAPE_CLASSES)[:, None] - 13) / 2
    prior = 0.8 / (1 + np.exp(1.2 * (expected - np.arange(len(seen.T)))))
    tables["escapes"] = _stored(_leaning(seen, seen[:, ::-1].cumsum(axis=1)[:, ::-1], prior))


def refit_values(tables: Tables, log: Shorts) -> None:
    """`log` is a stream of HW_LOG_VALUES."""
    records = log.reshape(-1, RECORD)
    _fit_blends(tables, records[:: len(records) // BLEND_SAMPLES + 1])
    classes = _classes(tables, records)
    _fit_levels(tables, records, classes)
    _fit_escapes(tables, records, classes)

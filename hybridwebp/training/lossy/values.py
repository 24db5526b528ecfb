"""Fits the contexts of coefficients, and the probabilities that each context starts from."""

import numpy as np
from numpy.typing import NDArray

from hybridwebp.native.binding import constant
from hybridwebp.training.lossy.tables import Reals, Shorts, Tables

RECORD = 8
BLEND_ONE, MEAN_ONE = 2 ** constant("kBlendBits"), 64
FIRST_TAIL, FIRST_ESCAPE = constant("kFirstTail"), constant("kFirstEscape")
ESCAPE_CLASSES = constant("kEscapeClasses")
BLEND_SAMPLES, BLEND_STEPS = 1_500_000, 12
PRIOR_COUNT = 60  # How firmly a context leans on those that are like it.
SQUASH_STEPS, STEPS_TO_A_LOGIT = constant("kSquashSteps"), 16
STEPS_APART = 3  # Finer probabilities would only make the model file larger.

Integers = NDArray[np.int64]


def _stored(probabilities: Reals) -> Reals:
    """The nearest step of the squash."""
    logits = np.log(probabilities.clip(1e-4, 1) / (1 - probabilities).clip(1e-4, 1))
    steps = np.rint(logits * STEPS_TO_A_LOGIT / STEPS_APART) * STEPS_APART
    stored: Reals = (steps + SQUASH_STEPS // 2).clip(0, SQUASH_STEPS - 1)
    return stored


def seed_values(tables: Tables) -> None:
    tables["blends"] = 40, 24, 0
    half_levels = 2 ** (np.arange(constant("kClasses")) / 2) / 16
    stops, ends = 1 / (1.3 + half_levels), 0.1 / (0.25 + 2 * half_levels)
    more = stops * (1 - ends)
    last = stops * ends / (1 - more)
    tables["heads"] = _stored(np.array([stops, more, last, more, last, 1 - ends]))
    tables["tails"] = tables["escapes"] = SQUASH_STEPS // 2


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


def _fit_symbols(
    table: NDArray[np.uint8], keys: tuple[Integers, ...], prior: Reals | float
) -> None:
    """Fits each symbol's odds against all later ones. `keys` end with the symbol and the class."""
    *contexts, symbols, classes = table.shape
    shape = (*contexts, symbols + 1, classes)
    seen = np.bincount(np.ravel_multi_index(keys, shape), minlength=np.prod(shape)).reshape(shape)
    from_here = seen[..., ::-1, :].cumsum(axis=-2)[..., ::-1, :]
    # Each context leans on those that differ from it in one more way.
    for count in reversed(range(len(contexts) + 1)):
        hits, tries = (
            each[..., :-1, :].sum(tuple(range(count)), keepdims=True) for each in (seen, from_here)
        )
        prior = (hits + PRIOR_COUNT * prior) / (tries + PRIOR_COUNT)
    table[:] = _stored(np.asarray(prior))


def _fit_levels(tables: Tables, records: Shorts, classes: Integers) -> None:
    sets, bands, odd, *_, levels, last = records.T
    heads = np.where(levels > 0, 2 * levels.clip(max=FIRST_TAIL) - 1 + last, 0)
    head_classes = classes.clip(max=constant("kClasses") - 1)
    _fit_symbols(tables["heads"], (sets, bands, odd, heads, head_classes), 0.5)

    # Where training saw nothing, each two classes should double the level.
    doublings = (np.arange(ESCAPE_CLASSES) - 13) / 2
    tails = (sets, bands.clip(max=1), levels.clip(max=FIRST_ESCAPE) - FIRST_TAIL, classes)
    stops = 1 / (1.5 + 4 * 2**doublings)
    _fit_symbols(tables["tails"], tuple(each[levels >= FIRST_TAIL] for each in tails), stops)

    large = levels >= FIRST_ESCAPE
    lengths = np.log2(levels[large] - FIRST_ESCAPE + 1).astype(np.int64)
    stops = 0.8 / (1 + np.exp(1.2 * (doublings - np.arange(len(tables["escapes"]))[:, None])))
    _fit_symbols(tables["escapes"], (lengths, classes[large]), stops)


def refit_values(tables: Tables, log: Shorts) -> None:
    """`log` is a stream of HW_LOG_VALUES."""
    records = log.reshape(-1, RECORD)
    _fit_blends(tables, records[:: len(records) // BLEND_SAMPLES + 1])
    _fit_levels(tables, records, _classes(tables, records))

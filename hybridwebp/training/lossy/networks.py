"""Fits the networks that give each decision its probability, and those that advise the search."""

from collections.abc import Iterator

import numpy as np
from scipy.special import expit

from hybridwebp.native.binding import constant
from hybridwebp.training.lossy.tables import FAMILIES, Reals, Shorts, Tables, rounded

NEIGHBOURS, EMBEDDING = constant("kNeighbours"), constant("kEmbedding")
INPUTS, HINTS = constant("kInputs"), constant("kHints")
HIDDEN, OUTPUTS, SCALES = constant("kHidden"), constant("kOutputs"), constant("kScaleOutputs")
UNIT, WEIGHT_BITS, BIAS_BITS = (
    2 ** constant("kUnitBits"),
    constant("kWeightBits"),
    constant("kBiasBits"),
)
# Where each part of a record of HW_LOG_SITES starts.
TOKENS, MEASURES = 2, 2 + NEIGHBOURS
NODES = MEASURES + constant("kMeasures") + HINTS
SUMS, RECORD = NODES + 8, NODES + 10
BATCH, RATE = 512, 0.01
# A shorter log is gone through again, or the weights would hardly move.
LEAST_RECORDS, MOST_REPEATS = 10_000, 5
# An adviser that was sure of itself would never let the search correct it.
DOUBT = 0.03
STILL_KINDS = {"networks": (INPUTS, 0.0), "advisers": (INPUTS + HINTS, DOUBT)}
MOVING_KINDS = {"networks": (INPUTS + HINTS, 0.0)}
FIRST_CONFIDENCE = 0.4
DECAY = 0.004  # Lets weights that no decision uses fall to 0.


class Weights:
    """An array that Adam moves, within what a byte can hold."""

    def __init__(self, values: Reals, bits: int) -> None:
        self.values, self.bits = values.astype(np.float32), bits
        self._mean, self._square = np.zeros_like(self.values), np.full_like(self.values, 1e-5)

    def descend(self, gradient: Reals, rate: float) -> None:
        self._mean += 0.1 * (gradient - self._mean)
        self._square += 0.01 * (gradient * gradient - self._square)
        self.values -= rate * (self._mean / (np.sqrt(self._square) + 1e-4) + DECAY * self.values)
        self.values.clip(-127 / 2**self.bits, 127 / 2**self.bits, out=self.values)

    def stored(self) -> Reals:
        return rounded(self.values, self.bits).astype(np.float32)


class Network:
    def __init__(self, inputs: int, doubt: float, random: np.random.Generator) -> None:
        self.inputs, self.doubt = inputs, doubt
        self.first = Weights(random.normal(0, inputs**-0.5, (inputs, HIDDEN)), WEIGHT_BITS)
        self.first_biases = [Weights(np.zeros(HIDDEN), BIAS_BITS) for _ in FAMILIES]
        self.second = [Weights(np.zeros((HIDDEN, OUTPUTS)), WEIGHT_BITS) for _ in FAMILIES]
        self.second_biases = [Weights(np.zeros(OUTPUTS), BIAS_BITS) for _ in FAMILIES]

    def learn(self, family: int, inputs: Reals, targets: Reals, mask: Reals, rate: float) -> Reals:
        """One step. Returns the gradient of the embedded inputs."""
        inputs = inputs[:, : self.inputs]
        hidden = np.maximum(inputs @ self.first.values + self.first_biases[family].values, 0)
        logits = hidden @ self.second[family].values + self.second_biases[family].values
        outputs = expit(logits)
        outputs[:, SCALES : SCALES + 2] = logits[:, SCALES : SCALES + 2]
        errors = (outputs - targets - self.doubt * (0.5 - targets.clip(0, 1))) * mask
        inner = errors @ self.second[family].values.T * (hidden > 0)
        self.second[family].descend(hidden.T @ errors, rate)
        self.second_biases[family].descend(errors.sum(axis=0), rate)
        self.first_biases[family].descend(inner.sum(axis=0), rate)
        self.first.descend(inputs.T @ inner, rate)
        gradient: Reals = inner @ self.first.values[: NEIGHBOURS * EMBEDDING].T
        return gradient

    def store(self, tables: np.void, confidence: float) -> None:
        tables["first"][: self.inputs] = self.first.stored()
        tables["first_biases"] = [each.stored() for each in self.first_biases]
        tables["second"] = [each.stored().T for each in self.second]
        tables["second_biases"] = [each.stored() for each in self.second_biases]
        for name in ("second", "second_biases"):
            for choices in (slice(SCALES), slice(constant("kModeTree"), None)):
                tables[name][:, choices] = np.rint(tables[name][:, choices] * confidence)


def _batches(records: Shorts, random: np.random.Generator) -> Iterator[Shorts]:
    """Each is of one group and one family."""
    order = random.permutation(len(records))
    kinds = (records[:, 0] * len(FAMILIES) + records[:, 1])[order]
    batches = []
    for kind in np.unique(kinds):
        chosen = order[kinds == kind]
        batches += np.array_split(chosen, -(-len(chosen) // BATCH))
    return (records[batches[at]] for at in random.permutation(len(batches)))


def _targets(batch: Shorts) -> tuple[Reals, Reals]:
    """What each output should be, and how much it counts."""
    bits = np.unpackbits(batch[:, NODES:SUMS].copy().view(np.uint8), axis=1, bitorder="little")
    targets = bits[:, :OUTPUTS].astype(np.float32)
    mask = targets + bits[:, OUTPUTS:]
    targets[:, SCALES : SCALES + 2] = np.log2(batch[:, SUMS:] / 16 + 0.1)
    mask[:, SCALES : SCALES + 2] = batch[:, SUMS:] > 0
    return targets, mask / BATCH


class Networks:
    """Those that `tables` has. `kinds` gives the inputs and the doubt of each, by name."""

    def __init__(
        self, tables: Tables, kinds: dict[str, tuple[int, float]], random: np.random.Generator
    ) -> None:
        self.tables = tables
        self.embeddings = Weights(np.zeros(tables["embeddings"].shape), BIAS_BITS)
        self.kinds = {
            name: [Network(*kind, random) for _ in tables[name]] for name, kind in kinds.items()
        }

    def refit(self, log: Shorts, random: np.random.Generator, progress: float) -> None:
        """`log` is a stream of HW_LOG_SITES. `progress` is 1 in the last round."""
        records = log.reshape(-1, RECORD)
        passes = (3 if progress == 1 else 1) * min(-(-LEAST_RECORDS // len(records)), MOST_REPEATS)
        done, table = 0, self.embeddings.values
        for _ in range(passes):
            for batch in _batches(records, random):
                rate = RATE * (1 - done / (passes * len(records)))
                done += len(batch)
                (group, family), tokens = batch[0, :TOKENS], batch[:, TOKENS:MEASURES]
                embedded = table[tokens].reshape(len(batch), -1)
                inputs = np.hstack([embedded, batch[:, MEASURES:NODES] / np.float32(UNIT)])
                lesson = family, inputs, *_targets(batch), rate
                gradient = np.sum(
                    [kind[group].learn(*lesson) for kind in self.kinds.values()], axis=0
                )
                entries = tokens[:, :, None] * EMBEDDING + np.arange(EMBEDDING)
                sums = np.bincount(entries.ravel(), gradient.ravel(), table.size)
                self.embeddings.descend(sums.reshape(table.shape).astype(np.float32), rate)
        self._store(min(FIRST_CONFIDENCE + progress, 1))

    def _store(self, confidence: float) -> None:
        """With a confidence below 1, shapes and modes that are rare so far get their chance."""
        self.tables["embeddings"] = self.embeddings.stored()
        for name, networks in self.kinds.items():
            for group, network in enumerate(networks):
                network.store(self.tables[name][group], confidence)

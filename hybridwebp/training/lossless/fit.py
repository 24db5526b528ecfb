"""Fits a network to records, by Adam on their code length under kernels/mixture.h."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hybridwebp.training.lossless.samples import FEATURES, Records

ACTIVATION_ONE = 256
MEAN_UNIT = 0.25  # Of the scale.
LEAST_SHARE = 2.0**-24
# The outputs start as a narrow and a wide bell, with few repeats.
FIRST_OUTPUTS = (0, 0, -2, -1.5, -2, -6, -6, -6)
BATCH = 1024
RATE = 0.006
DECAY = 0.01

Floats = NDArray[np.float32]
# A row for each unit: its bias, then its weights.
Layers = list[Floats]


def _power(exponent: Floats, limit: int) -> tuple[Floats, Floats]:
    """The coder's power of two, and the slope of its logarithm."""
    bounded = np.clip(exponent, -limit, limit)
    whole = np.floor(bounded)
    mantissa = 1 + bounded - whole
    return np.exp2(whole) * mantissa, (bounded == exponent) / mantissa


def _tail(bell: int, position: Floats) -> tuple[Floats, Floats]:
    """A bell's mass beyond `position`, and its density there."""
    u = np.minimum(np.abs(position), 64)
    square = u * u
    if bell:
        fall = 1 + u + 1.5 * square
        tail = 0.5 / (fall * fall)
        return tail, tail * (2 + 6 * u) / fall
    fall = 1 + u + square * (2.75 + 8 * square)
    tail = 0.5 / np.square(fall * fall)
    return tail, tail * (4 + u * (22 + 128 * square)) / fall


def code_length(outputs: Floats, records: Records) -> tuple[float, Floats]:
    """The mean in bits, and the slope of each record's, in nats, along its outputs."""
    odds, odds_slope = _power(outputs[4:], 24)
    total = 1 + odds.sum(axis=0)
    masses = np.vstack([np.ones_like(total), odds]) / total
    edges = (records["error"] + np.array([[-0.5], [0.5]], np.float32)) / records["scale"]
    edges[0, records["lowest"]], edges[1, records["highest"]] = -1e6, 1e6
    shares, slopes = np.empty_like(masses), np.empty_like(outputs)
    shares[2:] = records["repeats"].T
    for bell in range(2):
        sharpness, sharpness_slope = _power(outputs[2 + bell], 12)
        position = (edges - MEAN_UNIT * outputs[bell]) * sharpness
        tail, density = _tail(bell, position)
        signed, above = np.copysign(tail, position), ~np.signbit(position)
        shares[bell] = signed[0] - signed[1] + (above[1] & ~above[0])
        slopes[bell] = masses[bell] * (density[0] - density[1]) * MEAN_UNIT * sharpness
        stretch = density * position
        slopes[2 + bell] = masses[bell] * (stretch[1] - stretch[0]) * sharpness_slope
    share = (masses * shares).sum(axis=0)
    slopes[4:] = masses[1:] * (shares[1:] - share) * odds_slope
    share = np.maximum(share, 0) + LEAST_SHARE
    return float(-np.log2(share).mean()), -slopes / share


def _gradients(layers: Layers, records: Records) -> tuple[float, Layers]:
    signals = [records["features"].T * np.float32(1 / ACTIVATION_ONE)]
    for layer in layers:
        sums = layer[:, 1:] @ signals[-1] + layer[:, :1]
        signals.append(sums if layer is layers[-1] else np.maximum(sums, 0))
    bits, slopes = code_length(signals.pop(), records)
    gradients: Layers = []
    for layer, signal in zip(reversed(layers), reversed(signals), strict=True):
        gradients.insert(0, np.hstack([slopes.sum(axis=1, keepdims=True), slopes @ signal.T]))
        if layer is not layers[0]:
            slopes = layer[:, 1:].T @ slopes * (signal > 0)
    return bits, gradients


def fit(records: Records, units: Sequence[int], steps: int, seed: int) -> tuple[float, Layers]:
    """The bits for each sample at the end, and the layers."""
    random = np.random.default_rng(seed)
    layers = [
        random.normal(0, inputs**-0.5, (outputs, 1 + inputs)).astype(np.float32)
        for inputs, outputs in pairwise((FEATURES, *units, len(FIRST_OUTPUTS)))
    ]
    layers[-1] *= 0.1
    layers[-1][:, 0] = FIRST_OUTPUTS
    moments = [np.zeros((2, *layer.shape), np.float32) for layer in layers]
    shuffled = records.take(random.permutation(len(records)))
    history = []
    for step in range(steps):
        start = step * BATCH % (len(records) - BATCH)
        bits, gradients = _gradients(layers, shuffled[start : start + BATCH])
        history.append(bits)
        rate = RATE * min(step / 300, 1 - step / steps)
        for layer, gradient, (mean, square) in zip(layers, gradients, moments, strict=True):
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient * gradient - square)
            layer[:, 1:] *= 1 - rate * DECAY
            layer -= rate * mean / (np.sqrt(square) + 1e-3)
    return float(np.mean(history[-len(records) // BATCH :])), layers

"""Restates a PNG's gAMA and cHRM chunks as an ICC profile of version 4."""

import struct
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

# White, red, green and blue, each as x and y: the order of a cHRM chunk.
SRGB_CHROMATICITY = (0.3127, 0.3290, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06)
SRGB_GAMMA = 1 / 2.2
SRGB_CURVE = (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)
POWER_FUNCTION, SRGB_FUNCTION = 0, 3
TOLERANCE = 0.005  # Editors round sRGB's figures in their own ways.
LEAST_GAMMA, MOST_GAMMA = 0.01, 100
D50 = (0.9642, 1.0, 0.8249)
BRADFORD = ((0.8951, 0.2664, -0.1614), (-0.7502, 1.7135, 0.0367), (0.0389, -0.0685, 1.0296))
HEADER_BYTES, TAG_ENTRY_BYTES = 128, 12


def _fixed(numbers: Iterable[float]) -> bytes:
    return b"".join(struct.pack(">i", round(number * 65536)) for number in numbers)


def _xyz(colour: Iterable[float]) -> bytes:
    return b"XYZ \0\0\0\0" + _fixed(colour)


def _text(text: str) -> bytes:
    letters = text.encode("utf-16-be")
    return struct.pack(">4s4x2I4s2I", b"mluc", 1, 12, b"enUS", len(letters), 28) + letters


def _colour_tags(chromaticity: Sequence[float]) -> dict[bytes, bytes]:
    import numpy as np

    x, y = np.reshape(chromaticity, (4, 2)).T
    points = np.array([x, y, 1 - x - y])
    white, primaries = points[:, 0] / chromaticity[1], points[:, 1:]
    cones = np.array(BRADFORD)
    adaptation = np.linalg.inv(cones) @ np.diag((cones @ D50) / (cones @ white)) @ cones
    red, green, blue = (adaptation @ (primaries * np.linalg.solve(primaries, white))).T
    tags = {b"rXYZ": _xyz(red), b"gXYZ": _xyz(green), b"bXYZ": _xyz(blue)}
    return {**tags, b"chad": b"sf32\0\0\0\0" + _fixed(adaptation.flat)}


def _curve(gamma: float | None) -> bytes:
    """With no gamma, the curve is sRGB's."""
    function, numbers = (POWER_FUNCTION, (1 / gamma,)) if gamma else (SRGB_FUNCTION, SRGB_CURVE)
    return struct.pack(">4s4xH2x", b"para", function) + _fixed(numbers)


def _profile(space: bytes, own_tags: dict[bytes, bytes]) -> bytes:
    tags = {b"desc": _text("PNG gAMA/cHRM"), b"cprt": _text("CC0"), b"wtpt": _xyz(D50), **own_tags}
    start = HEADER_BYTES + 4 + TAG_ENTRY_BYTES * len(tags)
    table, body = struct.pack(">I", len(tags)), b""
    for name, data in tags.items():
        table += struct.pack(">4s2I", name, start + len(body), len(data))
        body += data + bytes(-len(data) % 4)
    header = struct.pack(">I4x4s12s", start + len(body), b"\4\x30", b"mntr" + space + b"XYZ ")
    header += struct.pack(">6H4s28x", 2000, 1, 1, 0, 0, 0, b"acsp")  # One date, so one output.
    return (header + _fixed(D50)).ljust(HEADER_BYTES, b"\0") + table + body


def rgb_profile(gamma: float | None, chromaticity: Sequence[float]) -> bytes:
    curves = dict.fromkeys((b"rTRC", b"gTRC", b"bTRC"), _curve(gamma))
    return _profile(b"RGB ", _colour_tags(chromaticity) | curves)


def grey_profile(gamma: float) -> bytes:
    return _profile(b"GRAY", {b"kTRC": _curve(gamma)})


def _near(given: Sequence[float], usual: Sequence[float]) -> bool:
    return all(
        abs(first - second) <= TOLERANCE for first, second in zip(given, usual, strict=False)
    )


def png_profile(info: Mapping[Any, Any], notes: list[str]) -> bytes | None:
    """None if the chunks are absent, overruled, or only a way to say sRGB."""
    if "srgb" in info:
        return None
    gamma, chromaticity = info.get("gamma"), info.get("chromaticity", SRGB_CHROMATICITY)
    if not isinstance(gamma, float) or not LEAST_GAMMA <= gamma <= MOST_GAMMA:
        gamma = None
    if not _near(chromaticity, SRGB_CHROMATICITY):
        with suppress(ValueError, OverflowError, struct.error):
            if chromaticity[1] > 0:
                return rgb_profile(gamma, chromaticity)
        notes.append("ignored a cHRM chunk that describes no colour space")
    # A lone curve is applied to the pixels: that loses no gamut, and coding noise would show
    # in the shadows of linear ones.
    return None if gamma is None or _near([gamma], [SRGB_GAMMA]) else grey_profile(gamma)

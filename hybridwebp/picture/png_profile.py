"""Restates a PNG's gAMA and cHRM chunks as an ICC profile (version 4, matrix and curves)."""

import struct
from collections.abc import Iterable, Mapping, Sequence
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
    colours = {b"wtpt": D50, b"rXYZ": red, b"gXYZ": green, b"bXYZ": blue}
    tags = {name: b"XYZ \0\0\0\0" + _fixed(colour) for name, colour in colours.items()}
    return {**tags, b"chad": b"sf32\0\0\0\0" + _fixed(adaptation.flat)}


def matrix_profile(gamma: float | None, chromaticity: Sequence[float]) -> bytes:
    """With no gamma, the curve is sRGB's."""
    function, numbers = (POWER_FUNCTION, (1 / gamma,)) if gamma else (SRGB_FUNCTION, SRGB_CURVE)
    curve = struct.pack(">4s4xH2x", b"para", function) + _fixed(numbers)
    tags = {
        b"desc": _text("PNG gAMA/cHRM"),
        b"cprt": _text("CC0"),
        **_colour_tags(chromaticity),
        **dict.fromkeys((b"rTRC", b"gTRC", b"bTRC"), curve),
    }
    start = HEADER_BYTES + 4 + TAG_ENTRY_BYTES * len(tags)
    table, body = struct.pack(">I", len(tags)), b""
    for name, data in tags.items():
        table += struct.pack(">4s2I", name, start + len(body), len(data))
        body += data + bytes(-len(data) % 4)
    header = struct.pack(">I4x4s12s", start + len(body), b"\4\x30", b"mntrRGB XYZ ")
    header += struct.pack(">6H4s28x", 2000, 1, 1, 0, 0, 0, b"acsp")  # One date, so one output.
    return (header + _fixed(D50)).ljust(HEADER_BYTES, b"\0") + table + body


def png_profile(info: Mapping[Any, Any], notes: list[str]) -> bytes | None:
    """None if the chunks are absent, overruled, or only a way to say sRGB."""
    gamma, chromaticity = info.get("gamma"), info.get("chromaticity", SRGB_CHROMATICITY)
    if "srgb" in info:
        return None
    if not isinstance(gamma, float) or not LEAST_GAMMA <= gamma <= MOST_GAMMA:
        gamma = None
    given, usual = (gamma or SRGB_GAMMA, *chromaticity), (SRGB_GAMMA, *SRGB_CHROMATICITY)
    if all(abs(first - second) <= TOLERANCE for first, second in zip(given, usual, strict=False)):
        return None
    try:
        if not chromaticity[1] > 0:
            raise ValueError("white has no luminance")
        return matrix_profile(gamma, chromaticity)
    except (ValueError, OverflowError, struct.error):
        notes.append("ignored a cHRM chunk that describes no colour space")
        return png_profile({"gamma": gamma}, notes)

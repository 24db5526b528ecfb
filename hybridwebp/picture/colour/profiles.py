"""Builds ICC profiles of version 4, and looks inside others."""

import struct
from collections.abc import Iterable

from hybridwebp.picture.colour.cicp import (
    BT709,
    CURVES,
    D50,
    HDR_TRANSFERS,
    PRIMARIES,
    SRGB_CURVE,
    Chromaticity,
    Cicp,
    Curve,
)

Tags = dict[bytes, bytes]

SPACE, SIGNATURE = slice(16, 20), slice(36, 40)  # In the header.
HEADER_BYTES, TAG_ENTRY_BYTES = 128, 12
MOST_TAGS = 100  # As in lcms.
RGB, GREY, CMYK = b"RGB ", b"GRAY", b"CMYK"
COLOURANTS, RGB_CURVES = (b"rXYZ", b"gXYZ", b"bXYZ"), (b"rTRC", b"gTRC", b"bTRC")
GREY_CURVE, LOOKUP_TABLE = b"kTRC", b"A2B0"
FUNCTION_OF_LENGTH = {1: 0, 5: 3}  # ICC's numbers for the two forms of Curve.
HDR_CURVE_POINTS = 1024


def _fixed(numbers: Iterable[float]) -> bytes:
    return b"".join(struct.pack(">i", round(number * 65536)) for number in numbers)


def _xyz(colour: Iterable[float]) -> bytes:
    return b"XYZ \0\0\0\0" + _fixed(colour)


def _text(text: str) -> bytes:
    letters = text.encode("utf-16-be")
    return struct.pack(">4s4x2I4s2I", b"mluc", 1, 12, b"enUS", len(letters), 28) + letters


def _curve(curve: Curve) -> bytes:
    return struct.pack(">4s4xH2x", b"para", FUNCTION_OF_LENGTH[len(curve)]) + _fixed(curve)


def _hdr_curve(transfer: int) -> bytes:
    import numpy as np

    from hybridwebp.picture.arrays import rounded
    from hybridwebp.picture.colour.hdr import shown_greys

    points = rounded(shown_greys(np.linspace(0, 1, HDR_CURVE_POINTS), transfer))
    return struct.pack(">4s4xI", b"curv", len(points)) + points.astype(">u2").tobytes()


def _gamut(chromaticity: Chromaticity) -> Tags:
    from hybridwebp.picture.colour.light import adaptation, colourants

    tags = dict(zip(COLOURANTS, map(_xyz, colourants(chromaticity).T), strict=True))
    return {**tags, b"chad": b"sf32\0\0\0\0" + _fixed(adaptation(chromaticity).flat)}


def _profile(name: str, curve: bytes, gamut: Tags | None, cicp: Cicp | None = None) -> bytes:
    """With no gamut, it is a profile for grey."""
    tags = {b"desc": _text(name), b"cprt": _text("CC0"), b"wtpt": _xyz(D50)}
    tags |= gamut | dict.fromkeys(RGB_CURVES, curve) if gamut else {GREY_CURVE: curve}
    if cicp:
        tags[b"cicp"] = struct.pack(">4s4x4B", b"cicp", *cicp, 0, 1)  # RGB, in the full range.
    start = HEADER_BYTES + 4 + TAG_ENTRY_BYTES * len(tags)
    table, body = struct.pack(">I", len(tags)), b""
    for signature, data in tags.items():
        table += struct.pack(">4s2I", signature, start + len(body), len(data))
        body += data + bytes(-len(data) % 4)
    version = b"\4\x40" if cicp else b"\4\x30"
    kind = b"mntr" + (RGB if gamut else GREY) + b"XYZ "
    header = struct.pack(">I4x4s12s", start + len(body), version, kind)
    header += struct.pack(">6H4s28x", 2000, 1, 1, 0, 0, 0, b"acsp")  # One date, so one output.
    return (header + _fixed(D50)).ljust(HEADER_BYTES, b"\0") + table + body


def rgb_profile(name: str, curve: Curve, chromaticity: Chromaticity) -> bytes:
    return _profile(name, _curve(curve), _gamut(chromaticity))


def grey_profile(name: str, curve: Curve) -> bytes:
    return _profile(name, _curve(curve), None)


def cicp_profile(cicp: Cicp, grey: bool = False) -> bytes:
    """For HDR it holds the tag itself, and a curve that tone-maps for viewers that ignore that."""
    primaries, transfer = cicp
    name = f"H.273 primaries {primaries}, transfer {transfer}"
    gamut = None if grey else _gamut(PRIMARIES[primaries])
    if transfer in HDR_TRANSFERS:
        return _profile(name, _hdr_curve(transfer), gamut, cicp)
    return _profile(name, _curve(CURVES[transfer]), gamut)


def _tag(profile: bytes, wanted: bytes) -> bytes:
    """Empty if it is absent."""
    start = HEADER_BYTES + 4
    count = min(int.from_bytes(profile[HEADER_BYTES:start]), MOST_TAGS)
    table = profile[start : start + TAG_ENTRY_BYTES * count]
    if len(table) == TAG_ENTRY_BYTES * count:
        for signature, offset, size in struct.iter_unpack(">4s2I", table):
            if signature == wanted:
                return profile[offset : offset + size]
    return b""


def hdr_tag(profile: bytes) -> Cicp | None:
    """ICC's curves cannot pass white, so an HDR profile says what it is in a CICP tag."""
    tag = _tag(profile, b"cicp")[8:10]
    return (tag[0], tag[1]) if len(tag) == 2 and tag[1] in HDR_TRANSFERS else None


def with_srgb_curve(profile: bytes) -> bytes | None:
    """The same gamut, if the profile is no more than a gamut and one curve."""
    gamut = {signature: _tag(profile, signature) for signature in COLOURANTS}
    curves = {_tag(profile, signature) for signature in RGB_CURVES}
    if not all(gamut.values()) or len(curves) > 1 or _tag(profile, LOOKUP_TABLE):
        return None
    if adaptation := _tag(profile, b"chad"):
        gamut[b"chad"] = adaptation
    return _profile("The source's primaries with sRGB's curve", _curve(SRGB_CURVE), gamut)


def fitted(profile: bytes, grey: bool) -> bytes | None:
    """A profile that gives greys the same look, and that viewers accept for such pixels."""
    if profile[SPACE] == (GREY if grey else RGB):
        return profile
    if curve := _tag(profile, RGB_CURVES[1] if grey else GREY_CURVE):
        return _profile("The source's curve", curve, None if grey else _gamut(PRIMARIES[BT709]))
    return None

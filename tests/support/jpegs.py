"""JPEG files of many kinds, among them those that only unusual programs write."""

import io
import re
from functools import cache

import imagecodecs
import numpy as np

from tests.support import pictures

START_OF_SCAN, END = b"\xff\xda", b"\xff\xd9"


def jpeg(image=None, **settings):
    (image or pictures.photo(75, 53)).save(buffer := io.BytesIO(), "JPEG", **settings)
    return buffer.getvalue()


def segment(marker, body):
    return bytes((0xFF, marker)) + (2 + len(body)).to_bytes(2) + body


def handmade(scans, width=16, height=8, frame=0xC0, samplings=(0x11,)):
    """`scans` has (first, last, bits) for each, over all components.

    Every step is 1. A DC size has the code of its four bits, and an AC symbol that of its nine.
    """
    count = len(samplings)
    parts = b"".join(bytes((index, each, 0)) for index, each in enumerate(samplings))
    dc = bytes([0, 0, 0, 0, 12, *[0] * 12, *range(12)])
    ac = bytes([0x10, *[0] * 8, 255, *[0] * 7, *range(255)])
    data = b"\xff\xd8" + segment(0xDB, bytes([0, *[1] * 64])) + segment(0xC4, dc + ac)
    data += segment(
        frame, b"\x08" + height.to_bytes(2) + width.to_bytes(2) + bytes([count]) + parts
    )
    for first, last, bits in scans:
        chosen = b"".join(bytes((index, 0)) for index in range(count))
        coded = bits + "1" * (-len(bits) % 8)
        data += segment(0xDA, bytes([count, *chosen, first, last, 0]))
        data += int(coded, 2).to_bytes(len(coded) // 8).replace(b"\xff", b"\xff\0")
    return data + END


def ac(symbol):
    return f"{symbol:09b}"


def _wide_steps(data):
    table = segment(0xDB, b"\x10" + (60000).to_bytes(2) * 64)
    return data.replace(START_OF_SCAN, table + START_OF_SCAN)


def _late_height(data):
    at = data.index(b"\xff\xc0") + 5
    return data[:at] + b"\0\0" + data[at + 2 : -2] + segment(0xDC, data[at : at + 2]) + END


@cache
def modelled():
    photo, restarts = pictures.photo(75, 53), jpeg(restart_marker_blocks=3)
    flat_block, noise = "0000" + ac(0), np.random.default_rng(0).bytes(5000)
    return {
        "420": jpeg(),
        "422": jpeg(subsampling=1, quality=95),
        "444": jpeg(subsampling=0, quality=100, optimize=True),
        "grey": jpeg(photo.convert("L"), quality=10),
        "rgb": jpeg(keep_rgb=True),
        "cmyk": jpeg(photo.convert("CMYK")),
        "one-pixel": jpeg(photo.resize((1, 1))),
        "wide": jpeg(pictures.photo(400, 150)),
        "noise": jpeg(pictures.noise(64, 64), quality=100, subsampling=0),
        "wide-steps": _wide_steps(jpeg()),
        "progressive": jpeg(progressive=True),
        "progressive-restarts": jpeg(progressive=True, quality=98, restart_marker_rows=1),
        "progressive-noise": jpeg(pictures.noise(96, 96), quality=100, progressive=True),
        "restarts": restarts,
        "fill-bytes": re.sub(rb"\xff([\xd1\xd4])", b"\xff\xff\xff\\1", restarts),
        "last-restart": restarts[:-2] + b"\xff\xd0" + END,
        "late-height": _late_height(jpeg()),
        "no-end": jpeg()[:-2],
        "trailer": jpeg() + jpeg(photo.convert("L")) + noise + bytes(9000),
        "zero-padding": handmade([(0, 63, flat_block * 2 + "001000")]),
        "needless-zeros": handmade([(0, 63, "0000" + ac(0xF0) * 2 + ac(0) + flat_block)]),
        "early-ends": handmade([(0, 0, "0000" * 2), (1, 63, ac(0) * 2)], frame=0xC2),
        "two-components": handmade([(0, 63, flat_block * 5)], samplings=(0x31, 0x12)),
        "411": handmade([(0, 63, flat_block * 6)], samplings=(0x41, 0x11, 0x11)),
    }


@cache
def unmodelled():
    whole, deep = jpeg(), np.asarray(pictures.photo(40, 24)) * np.uint16(16)
    return {
        "12-bits": bytes(imagecodecs.jpeg8_encode(deep, bitspersample=12)),
        "lossless": bytes(imagecodecs.jpeg8_encode(np.asarray(pictures.photo()), lossless=True)),
        "arithmetic": whole.replace(b"\xff\xc0", b"\xff\xc9", 1),
        "cut": whole[: len(whole) * 3 // 4],
        "cut-progressive": jpeg(progressive=True)[:-200],
        "wrong-restart": modelled()["restarts"].replace(b"\xff\xd2", b"\xff\xd5"),
        "no-scan": whole[: whole.index(START_OF_SCAN)],
        "no-tables": whole.replace(b"\xff\xc4", b"\xff\xe9"),
        "band-twice": handmade(
            [(0, 0, "0001" + "1" + "0000"), (0, 0, "0001" + "0" + "0000")], frame=0xC2
        ),
        "claims-much": handmade([(0, 63, "0000")], width=9000, height=9000),
    }

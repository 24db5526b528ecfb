"""Repeats, rows of tiles and differences, in payloads that are put together by hand."""

import numpy as np
import pytest

import hybridwebp
from tests.lossless.samples import by_the_page, coder_of, encode, payload_of, with_payload
from tests.reference.arithmetic import DamagedError
from tests.reference.lossless import Fields
from tests.support.coding import with_header
from tests.support.pictures import text

WIDTH, HEIGHT, AREA = 60, 24, 60 * 24


def number(value, order=0):
    digits = f"{value + 2**order:b}"
    return "0" * (len(digits) - 1 - order) + digits


def stream_of(tile, coder):
    data = encode(tile, **({"K": 16} if coder == "webp" else {"method": 5}))
    fields = Fields(payload_of(data))
    assert coder_of(data) == coder
    assert fields.bits(4) % 4 == 3  # No repeats, and one row.
    assert coder == "webp" or not fields.bits(1)
    return fields.streams(1)[0]


def assembled(tiles, coder, repeats=(), rows=None, in_differences=False):
    """A file of stacked tiles, whose checksum is yet to be set."""
    streams = [stream_of(tile, coder) for tile in tiles]
    changes = np.diff([(0, 0, 0, 0), *repeats], axis=0).ravel().tolist()
    bits = "".join(
        [
            "11" if coder == "webp" else "10",
            number(len(repeats)),
            *(number(2 * change - 1 if change > 0 else -2 * change) for change in changes),
            number((rows or len(tiles)) - 1),
            "" if coder == "webp" else f"{in_differences:d}",
            *(number(len(stream), 9) for stream in streams[:-1]),
        ]
    )
    head = np.packbits([int(bit) for bit in bits]).tobytes()
    return with_payload(encode(np.vstack(tiles)), head + b"".join(streams))


def lettering():
    return np.array(text(WIDTH, HEIGHT))


def decoded_by_both(data):
    samples, checksum = by_the_page(data, 3)
    decoded = hybridwebp.decode_array(with_header(data, checksum=checksum))
    np.testing.assert_array_equal(decoded, samples)
    return decoded


@pytest.mark.parametrize("coder", ["patterns", "webp"])
def test_repeats_copy_across_rows_and_tiles_and_may_overlap(coder):
    repeats = [(800, 130, 12, 7), (0, 0, 0, 1), (10, 200, 0, 3), (299, 1, 0, AREA - 1)]
    pixels = lettering().reshape(-1, 3)
    pixels[800:930] = pixels[73:203]
    pixels[940:1140] = np.resize(pixels[937:940], (200, 3))
    pixels[-1] = pixels[0]
    data = assembled(np.split(lettering(), 2), coder, repeats)
    np.testing.assert_array_equal(decoded_by_both(data).reshape(-1, 3), pixels)


def test_differences_are_summed_within_each_tile():
    tiles = np.split(lettering(), 2)
    sums = decoded_by_both(assembled(tiles, "patterns", in_differences=True))
    for tile, summed in zip(tiles, np.split(sums, 2), strict=True):
        np.testing.assert_array_equal(np.diff(np.diff(summed, axis=0), axis=1), tile[1:, 1:])
        np.testing.assert_array_equal(summed[0, 0], tile[0, 0])


@pytest.mark.parametrize("width", [1, 2, 3])
def test_both_decoders_sum_a_narrow_tile_alike(width):
    tile = np.resize(lettering()[:, 20:29], (90, 1, 3)).repeat(width, axis=1)
    assert decoded_by_both(assembled([tile], "patterns", in_differences=True)).shape == tile.shape


FAULTS = {
    "no distance": {"repeats": [(5, 5, 0, 0)]},
    "from before the picture": {"repeats": [(WIDTH, 5, 1, 1)]},
    "past the picture": {"repeats": [(AREA - 4, 5, 0, 1)]},
    "a negative gap": {"repeats": [(9, 9, 0, 1), (-1, 9, 0, 1)]},
    "a negative length": {"repeats": [(9, -1, 0, 1)]},
    "negative columns": {"repeats": [(200, 9, 1, -1)]},
    "huge fields": {"repeats": [(2**30 - 1,) * 4]},
    "empty tiles": {"rows": HEIGHT + 1},
}


@pytest.mark.parametrize("coder", ["patterns", "webp"])
@pytest.mark.parametrize("fault", FAULTS)
def test_both_decoders_refuse(fault, coder):
    data = assembled([lettering()], coder, **FAULTS[fault])
    with pytest.raises(DamagedError):
        by_the_page(data, 3)
    with pytest.raises(hybridwebp.DecodeError) as refusal:
        hybridwebp.decode_array(data)
    assert "checksum" not in str(refusal.value)

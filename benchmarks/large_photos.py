"""What threads gain and what tiles cost, on pictures of a camera's size."""

import math
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

from benchmarks.coders import ours
from benchmarks.measures import Row, bd_rate, curve, psnr, speed_up
from benchmarks.workload import Workload
from hybridwebp.codec.workers import usable_cores
from hybridwebp.format.options import PROFILES
from hybridwebp.native.binding import constant

MEGAPIXELS = 12
WEB_PHOTO = 1536, 1024
ENCODE_PAIRS, DECODE_PAIRS = 7, 15


def threads(workload: Workload) -> Iterator[Row]:
    """Speed-up from one thread to all cores."""
    cores = usable_cores()
    cases: dict[str, dict[str, Any]] = {profile: {"profile": profile} for profile in PROFILES}
    cases["lossless"] = {"lossless": True}
    for picture in workload.mosaic(*WEB_PHOTO), workload.photo(MEGAPIXELS):
        for name, settings in cases.items():
            one, every = ours(1, **settings), ours(cores, **settings)
            file = every.encode(picture)
            yield {
                "Picture": f"{picture.width}x{picture.height}",
                "Setting": name,
                "Threads": cores,
                "Encode speed-up": speed_up(
                    partial(one.encode, picture), partial(every.encode, picture), ENCODE_PAIRS
                ),
                "Decode speed-up": speed_up(
                    partial(one.decode, file), partial(every.decode, file), DECODE_PAIRS
                ),
            }


def tiles(workload: Workload) -> Iterator[Row]:
    """What being parallel costs: the size against one tile or one strand, at equal PSNR."""
    picture, coder = workload.photo(MEGAPIXELS), ours(usable_cores(), profile="paper")
    whole = curve(ours(1, profile="paper", tile_mb_rows=picture.height), picture)
    rates = [("paper", picture, bd_rate(whole, curve(coder, picture)))]
    serial = ours(usable_cores(), disabled_tools=constant("HW_TOOL_STRANDS"))
    for each in workload.pictures[0], workload.mosaic(*WEB_PHOTO), picture:
        rate = bd_rate(curve(serial, each), curve(ours(usable_cores()), each))
        rates.append(("graph", each, rate))
    for profile, each, rate in rates:
        yield {"Profile": profile, "Picture": f"{each.width}x{each.height}", "BD-rate, %": rate}


def busy(workload: Workload) -> Iterator[Row]:
    """A large, busy picture at quality 90, on all cores."""
    picture = workload.busiest().mosaic(4500, 6500)
    for profile in PROFILES:
        coder = ours(usable_cores(), profile=profile, quality=90)
        start = time.perf_counter()
        file = coder.encode(picture)
        encoded = time.perf_counter()
        decoded = coder.decode(file)
        end = time.perf_counter()
        yield {
            "Profile": profile,
            "Picture": f"{picture.width}x{picture.height}",
            "Bits per pixel": 8 * len(file) / math.prod(picture.size),
            "RGB PSNR, dB": psnr(picture, decoded),
            "Encode, s": encoded - start,
            "Decode, s": end - encoded,
        }

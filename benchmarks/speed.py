"""Time on one thread, as a multiple of WebP's and AVIF's."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import mean

from benchmarks.coders import AVIF, WEBP, Coder, ours
from benchmarks.measures import Row, bd_rate, coding_seconds, curve
from benchmarks.workload import Workload

SETTINGS = {
    "graph": ours(profile="graph"),
    "graph, K=16": ours(profile="graph", K=16),
    "graph, method=0": ours(profile="graph", method=0),
    "paper": ours(profile="paper"),
}
PEERS = {"WebP": WEBP, "AVIF": AVIF}
SIZE_ANCHOR = Coder("webp", {"method": 6})


def speed(workload: Workload) -> Iterator[Row]:
    """Time on one thread, against WebP method 4 and AVIF speed 6."""
    totals: dict[tuple[str, str], float] = defaultdict(float)
    for picture in workload.pictures:
        encoding, decoding = coding_seconds(SETTINGS | PEERS, picture)
        for name in encoding:
            totals["Encode", name] += encoding[name]
            totals["Decode", name] += decoding[name]
    anchors = [curve(SIZE_ANCHOR, picture) for picture in workload.pictures]
    for name, coder in SETTINGS.items():
        curves = [curve(coder, picture) for picture in workload.pictures]
        yield {
            "Setting": name,
            **{
                f"{step} / {peer}": totals[step, name] / totals[step, peer]
                for step in ("Encode", "Decode")
                for peer in PEERS
            },
            "BD-rate against WebP method 6, %": mean(map(bd_rate, anchors, curves)),
        }

"""What each --range runs: the other codecs, everyone's qualities, and the metrics."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.util import find_spec

from hybridwebp.analysis.compare.codecs import Codec, JpegXl, Lepton, PillowCodec, Unchanged
from hybridwebp.analysis.compare.results import ANCHORS, ANIMATION, JPEG_FILE, STILL
from hybridwebp.analysis.shared.metrics import DEFAULT_METRICS, METRICS
from hybridwebp.errors import OptionError
from hybridwebp.format.options import check_choice

LOSSLESS = (100,)  # Such a file has no quality, but a point needs one.


@dataclass(frozen=True)
class Range:
    own_qualities: tuple[int, ...]
    peers: tuple[Codec, ...]  # Their qualities span the anchor's scores on photos.
    on_request: tuple[Codec, ...] = ()  # Too slow, or short of the range.


def _webp(qualities: tuple[int, ...]) -> Codec:
    return PillowCodec("webp", "Stock WebP at its slowest method", qualities, {"method": 6}, "WEBP")


def _jpeg(qualities: tuple[int, ...], subsampling: str) -> Codec:
    settings = {"optimize": True, "subsampling": subsampling}
    description = "Baseline JPEG with optimised Huffman tables"
    return PillowCodec("jpeg", description, qualities, settings, "JPEG")


def _avif(qualities: tuple[int, ...], subsampling: str) -> Codec:
    settings = {"speed": 6, "subsampling": subsampling, "max_threads": 1}
    description = "AVIF with its encoder's default tuning"
    return PillowCodec("avif", description, qualities, settings, "AVIF")


def _for_psnr(avif: Codec) -> Codec:
    settings = avif.settings | {"advanced": {"tune": "psnr"}}
    return replace(avif, name="avif-psnr", description="AVIF tuned for PSNR", settings=settings)


def _slow(avif: Codec) -> Codec:
    settings = avif.settings | {"speed": 2}
    return replace(avif, name="avif-slow", description="AVIF at a slow speed", settings=settings)


def _jxl(qualities: tuple[int, ...]) -> Codec:
    description = "JPEG XL, which is tuned for appearance and not for PSNR"
    return JpegXl("jxl", description, qualities, {"effort": 7})


_WEB_AVIF, _HIGH_AVIF = _avif((35, 50, 65, 82), "4:2:0"), _avif((56, 74, 86, 94, 99), "4:4:4")
# In lossless WebP, `quality` is effort. `exact` keeps the colour of transparent pixels.
_LOSSLESS_WEBP = {"lossless": True, "method": 4, "quality": 80, "exact": True}
RANGES = {
    "web": Range(
        (25, 50, 75, 90),
        (
            _webp((25, 50, 75, 90)),
            _jpeg((22, 55, 82, 94), "4:2:0"),
            _WEB_AVIF,
            _for_psnr(_avif((28, 44, 60, 78), "4:2:0")),
            _jxl((40, 72, 86, 93)),
        ),
        (_slow(_WEB_AVIF),),
    ),
    "high": Range(
        (72, 84, 91, 96, 100),
        (
            _jxl((79, 87, 92, 96)),
            _jpeg((70, 87, 94, 97, 99), "4:4:4"),
            _HIGH_AVIF,
            _for_psnr(_avif((52, 68, 82, 91, 98), "4:4:4")),
        ),
        (_slow(_HIGH_AVIF), _webp((80, 90, 95, 100))),
    ),
    "lossless": Range(
        LOSSLESS,
        (
            PillowCodec("png", "PNG at zlib's best level", LOSSLESS, {"optimize": True}, "PNG"),
            PillowCodec("webp", "Lossless WebP", LOSSLESS, _LOSSLESS_WEBP, "WEBP"),
            JpegXl("jxl", "Lossless JPEG XL", LOSSLESS, {"lossless": True, "effort": 7}),
            Unchanged("jpeg", "The JPEG file as it is", LOSSLESS, {}, kind=JPEG_FILE),
            JpegXl("jxl", "JPEG XL's recompression", LOSSLESS, {}, kind=JPEG_FILE),
            Lepton("lepton", "Lepton", LOSSLESS, {}, kind=JPEG_FILE),
        ),
    ),
}
MOVING_FORMATS = ("PNG", "WEBP", "AVIF")


def _with_animations(peers: Sequence[Codec]) -> list[Codec]:
    moving = (peer for peer in peers if getattr(peer, "format", None) in MOVING_FORMATS)
    return [*peers, *(replace(peer, kind=ANIMATION) for peer in moving)]


def choose_peers(range_name: str, names: Sequence[str] | None) -> list[Codec]:
    """For each kind, the anchor and the named peers; or else the usual ones that are installed."""
    chosen_range = RANGES[range_name]
    every = _with_animations((*chosen_range.peers, *chosen_range.on_request))
    offered = {(peer.name, peer.kind): peer for peer in every}
    if names is None:
        names = [peer.name for peer in chosen_range.peers if not peer.missing()]
    for name in names:
        choices = tuple(dict.fromkeys(peer.name for peer in every))
        check_choice(f"with --range {range_name}, --codecs", name, choices)
    peers = []
    for kind, anchor in ANCHORS[range_name].items():
        for name in dict.fromkeys((anchor, *names)):
            if peer := offered.get((name, kind)):
                peers.append(peer)
            # An anchor that only animations need fails in its turn.
            if peer and (kind == STILL or name in names) and (missing := peer.missing()):
                raise OptionError(f"{name} needs {missing}")
    return peers


def choose_metrics(range_name: str, wants_ssimulacra2: bool) -> tuple[str, ...]:
    is_installed = find_spec("ssimulacra2") is not None
    if range_name == "lossless":
        if wants_ssimulacra2:
            raise OptionError("--ssimulacra2 has nothing to score in lossless files")
        return ("psnr_rgb",)  # Always infinite, which shows the check in points.csv.
    if wants_ssimulacra2 and not is_installed:
        raise OptionError("--ssimulacra2 needs its package: pip install ssimulacra2")
    with_it = wants_ssimulacra2 or (range_name == "high" and is_installed)
    return tuple(METRICS) if with_it else DEFAULT_METRICS

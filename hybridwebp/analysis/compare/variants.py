"""Turns lists of hybridwebp's settings into the codecs that a sweep runs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, fields, replace
from itertools import product
from typing import Any

from hybridwebp.analysis.compare.codecs import Variant
from hybridwebp.analysis.compare.ranges import RANGES
from hybridwebp.analysis.compare.results import ANCHORS, OWN_NAME
from hybridwebp.format.options import DEFAULT_PROFILE, Options, PaperOptions
from hybridwebp.text import printable

PAPER_SETTINGS = {field.name for field in fields(PaperOptions)}


def _variant(range_name: str, given: Mapping[str, Any]) -> Variant:
    chosen = dict(given)
    if range_name == "lossless":
        chosen["lossless"] = True
    engine = chosen.pop("engine", "native")
    chosen.setdefault("profile", "paper" if chosen.keys() & PAPER_SETTINGS else DEFAULT_PROFILE)
    options = Options(**chosen)
    settings = {"profile": options.profile, "method": options.method, "K": options.K} | chosen
    if options.profile == "paper":
        settings |= asdict(options.paper())
    elif not options.lossless:
        settings |= {"tune": options.tune, "chroma": options.chroma}
    labels = (
        str(value) if key in ("profile", "engine") else f"{key}={value}"
        for key, value in given.items()
    )
    return Variant(
        printable(" ".join((OWN_NAME, *labels))),
        f"hybridwebp, {options.profile} profile",
        RANGES[range_name].own_qualities,
        {**settings, "engine": engine},
    )


def choose_variants(range_name: str, choices: Mapping[str, Sequence[Any]]) -> Iterator[Variant]:
    """Every combination of the settings that were given. Each is named by those alone.

    None stands for the default.
    """
    given = {key: dict.fromkeys(values) for key, values in choices.items() if values}
    for values in product(*given.values()):
        chosen = zip(given, values, strict=True)
        yield _variant(range_name, {key: value for key, value in chosen if value is not None})


def for_every_kind(range_name: str, variants: Iterable[Variant]) -> list[Variant]:
    return [replace(variant, kind=kind) for variant in variants for kind in ANCHORS[range_name]]

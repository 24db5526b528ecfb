"""Reads published mean curves, in the JSON that CompressAI plots."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import msgspec

from hybridwebp.analysis.compare.json_files import checked, reading_json
from hybridwebp.analysis.compare.results import Reference
from hybridwebp.analysis.shared.metrics import METRICS
from hybridwebp.errors import OptionError
from hybridwebp.text import printable

# CompressAI's names for our metrics, then those in its older files.
KEYS = {metric.compressai_key: name for name, metric in METRICS.items()}
KEYS |= {"psnr": "psnr_rgb", "ms-ssim": "ms_ssim", "msssim": "ms_ssim"}


def _numbers(lists: dict[str, Any], key: str) -> list[float]:
    try:
        return checked(lists[key], list[float])
    except msgspec.ValidationError as error:
        raise ValueError(f'"{key}" must be a list of finite numbers: {error}') from error


def _reference(document: object, stem: str) -> Reference:
    fields = checked(document, dict[str, Any])
    lists = checked(fields.get("results", fields), dict[str, Any])
    if "bpp" not in lists:
        raise ValueError('it has no list "bpp" under "results"')
    scores: dict[str, list[float]] = {}
    for key, metric in KEYS.items():
        if key in lists and metric not in scores:
            scores[metric] = _numbers(lists, key)
    name = printable(str(fields.get("name") or "").strip() or stem)
    return Reference(name, str(fields.get("description") or ""), _numbers(lists, "bpp"), scores)


def read_references(paths: Iterable[Path], metrics: Sequence[str]) -> list[Reference]:
    """Each file once, under a name of its own. Each must have one of the report's metrics."""
    references: dict[str, Reference] = {}
    for path in dict.fromkeys(paths):
        with reading_json(path, "a curve in CompressAI's format") as document:
            reference = _reference(document, path.stem)
        if not reference.scores.keys() & set(metrics):
            keys = ", ".join(f'"{METRICS[metric].compressai_key}"' for metric in metrics)
            raise OptionError(f"{path}: it has none of this report's metrics: {keys}")
        while reference.name in references:
            reference.name += f" ({printable(path.stem)})"
        references[reference.name] = reference
    return list(references.values())

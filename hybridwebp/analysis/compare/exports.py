"""The results in other tools' forms: CSV, and the JSON that CompressAI plots."""

import csv
import io

from hybridwebp.analysis.compare.json_files import to_json
from hybridwebp.analysis.compare.reference_rates import reference_rates
from hybridwebp.analysis.compare.results import Results
from hybridwebp.analysis.compare.summary import Summary
from hybridwebp.analysis.shared.metrics import METRICS
from hybridwebp.analysis.shared.text import numbered_stem, spreadsheet_text
from hybridwebp.text import counted


def _csv(rows: list[list[object]]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows(
        [spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return file.getvalue().encode()


def points_csv(results: Results) -> bytes:
    times = "encode_seconds", "decode_seconds"
    rows: list[list[object]] = [
        ["image", "codec", "quality", "bytes", "bpp", *results.metrics, *times]
    ]
    for point in results.points:
        scores = [point.score(name) if name in point.scores else "" for name in results.metrics]
        seconds = round(point.encode_seconds, 6), round(point.decode_seconds, 6)
        rows.append(
            [point.image, point.codec, point.quality, point.bytes, point.bpp, *scores, *seconds]
        )
    return _csv(rows)


def bd_rates_csv(summaries: list[Summary]) -> bytes:
    rows: list[list[object]] = [["image", "codec", "metric", "bd_rate_percent", "reason"]]
    rows += (
        [image, codec, metric, rates.scored.get(image, "n/a"), rates.reasons.get(image, "")]
        for summary in summaries
        for image in summary.names
        for codec, by_metric in summary.changes.items()
        for metric, rates in by_metric.items()
    )
    return _csv(rows)


def reference_rates_csv(summary: Summary) -> bytes:
    rows: list[list[object]] = [
        ["codec", "against", "metric", "mean_curve_bd_rate_percent", "reason"]
    ]
    rows += (
        [row.codec, row.against, metric, "n/a" if rate is None else rate, reason]
        for reference in summary.results.references
        for row in reference_rates(summary, reference)
        for metric, (rate, reason) in row.cells.items()
    )
    return _csv(rows)


def compressai_names(results: Results) -> list[str]:
    names = enumerate(codec.name for codec in results.codecs)
    return [
        f"compressai/{results.prefix}{numbered_stem(index, name)}.json" for index, name in names
    ]


def compressai_files(summary: Summary) -> dict[str, bytes]:
    # The lists are parallel, so one set of pictures must serve every metric in them.
    metrics: list[str] = []
    for metric in summary.results.metrics:
        if summary.common_pictures([*metrics, metric]):
            metrics.append(metric)
    images, working = summary.common_pictures(metrics), summary.working_codecs()
    files = {}
    for name, codec in zip(compressai_names(summary.results), summary.results.codecs, strict=True):
        if not metrics or codec.name not in working:
            continue
        lists = {}
        for metric in metrics:
            curve = summary.mean_curve(images, codec.name, metric)
            lists["bpp"], lists[METRICS[metric].compressai_key] = zip(*curve, strict=True)
        description = (
            f"{codec.description} ({codec.settings_text}; {codec.build}). "
            f"Means over {counted(len(images), summary.results.noun)}."
        )
        files[name] = to_json({"name": codec.name, "description": description, "results": lists})
    return files

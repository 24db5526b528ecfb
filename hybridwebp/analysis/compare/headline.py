"""What a comparison prints on the terminal."""

from collections.abc import Sequence
from pathlib import Path

from hybridwebp.analysis.compare.reference_rates import Row, reference_rates
from hybridwebp.analysis.compare.report import BD_RATES, PAGE
from hybridwebp.analysis.compare.results import JPEG_FILE
from hybridwebp.analysis.compare.summary import Changes, Summary, percent
from hybridwebp.analysis.shared.metrics import METRICS
from hybridwebp.analysis.shared.terminal import print_table, say
from hybridwebp.text import counted

MOST_NOTES = 8


def _cell(changes: Changes) -> str:
    coverage = f" ({changes.coverage})" if changes.coverage else ""
    return percent(changes.mean, changes.is_bound) + coverage


def _print_lossless(summary: Summary) -> None:
    pictures = counted(len(summary.names), summary.results.noun)
    unit = "byte" if summary.results.kind == JPEG_FILE else "sample"
    say(f"Mean lossless size on {pictures}, with every {unit} checked; negative is smaller")
    sizes, times = summary.mean_bits_per_pixel(), summary.milliseconds_per_megapixel()
    titles = *summary.columns.values(), "Encode ms/MP", "Decode ms/MP"
    print_table(
        ["Codec", "bpp", *(title.replace(" ", "\n") for title in titles)],
        [
            [codec, f"{sizes[codec]:.3f}", *map(_cell, summary.changes[codec].values())]
            + [f"{time:.1f}" for time in times[codec]]
            for codec in sizes
        ],
    )


def _print_reference(rows: list[Row]) -> None:
    say(f"BD-rate from the mean curves, which holds only if {rows[0].codec}'s is of these pictures")
    print_table(
        ["Codec", "Against", *(METRICS[metric].title for metric in rows[0].cells)],
        [[row.codec, row.against, *(percent(c.rate) for c in row.cells.values())] for row in rows],
        labels=2,
    )
    for reason in sorted({cell.reason for row in rows for cell in row.cells.values()} - {""}):
        say(f"n/a: {reason}")


def _print_bd_rates(summary: Summary) -> None:
    pictures = counted(len(summary.names), summary.results.noun)
    say(f"Mean BD-rate against {summary.results.anchor} on {pictures}; negative is smaller")
    print_table(
        ["Codec", *summary.columns.values()],
        [[codec, *map(_cell, row.values())] for codec, row in summary.changes.items()],
    )
    for reference in summary.results.references:
        _print_reference(reference_rates(summary, reference))


def _print_part(summary: Summary, folder: Path) -> None:
    results = summary.results
    (_print_lossless if results.is_lossless else _print_bd_rates)(summary)
    for codec in results.codecs:
        say(f"{codec.name}: {codec.settings_text or codec.description}")
    notes = [] if results.is_lossless else list(summary.notes().items())
    for (image, metric, reason), codecs in notes[:MOST_NOTES]:
        say(f"{image}, {metric}: {reason} ({', '.join(codecs)})")
    if len(notes) > MOST_NOTES:
        say(f"The other notes are in {folder / BD_RATES}")


def print_headline(summaries: Sequence[Summary], folder: Path) -> None:
    for summary in summaries:
        _print_part(summary, folder)
    results = summaries[0].results
    if results.range == "high" and "ssimulacra2" not in results.metrics:
        say("PSNR says little at these qualities: pip install ssimulacra2 adds a better metric")
    say(f"Wrote {folder / PAGE}")

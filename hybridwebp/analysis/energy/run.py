"""An energy evaluation from start to finish, as the terminal shows it."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from hybridwebp.analysis.energy.compaction import Evaluation, Settings, evaluate, mean_of
from hybridwebp.analysis.energy.report import JSON_NAME, write_report
from hybridwebp.analysis.shared.folder import find_inputs
from hybridwebp.analysis.shared.originals import Original, name_pictures, read_each, read_original
from hybridwebp.analysis.shared.parallel import local_pool
from hybridwebp.analysis.shared.terminal import print_table, progress_bar, say

NO_BLOCKS = "stock WebP codes no block of it as DC4"


def _evaluate(settings: Settings, original: Original) -> Evaluation:
    return evaluate(original.pixels, settings)


def _print(pictures: dict[str, Evaluation]) -> None:
    rows = list(pictures.items())
    if len(rows) > 1:
        rows.append(("Mean", mean_of(list(pictures.values()))))
    for title, figure in (
        ("Mean cumulative energy (%); higher is more compact", "mean_cumulative_energy"),
        ("Its average standard deviation; lower is more stable", "average_standard_deviation"),
    ):
        say(title)
        print_table(
            ["Picture", "Blocks", *(name.replace(" ", "\n") for name in rows[0][1].transforms)],
            [
                [name, str(row.blocks)]
                + [f"{getattr(one, figure):.2f}" for one in row.transforms.values()]
                for name, row in rows
            ],
        )


def evaluate_files(images: Sequence[Path], output: Path, settings: Settings) -> bool:
    """Returns whether every picture was read, and there was something to report."""
    found, is_whole = find_inputs(images, output)
    files = name_pictures(found)
    done: dict[str, Evaluation] = {}
    skipped: dict[str, str] = {}
    with progress_bar() as bar, local_pool() as pool:

        def skip(name: str, cause: str) -> None:
            skipped[name] = cause
            bar.warn(f"{name}: {cause}")
            bar.advance()

        bar.begin("Transforming", len(files))
        for original, result in pool.run(
            partial(_evaluate, settings), read_each(files, read_original, skip)
        ):
            for warning in original.warnings:
                bar.warn(warning)
            if result.blocks:
                done[original.name] = result
                bar.advance()
            else:
                skip(original.name, NO_BLOCKS)
        if not done:
            return False
        pictures = {name: done[name] for name in files if name in done}
        write_report(output, settings, pictures, skipped, found, pool)
    _print(pictures)
    say(f"Wrote {output / JSON_NAME} and the plots beside it")
    return is_whole and set(skipped.values()) <= {NO_BLOCKS}

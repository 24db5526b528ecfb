"""hybridwebp energy."""

from pathlib import Path
from typing import Any

import click

from hybridwebp.cli.comma_list import CommaList
from hybridwebp.format.options import SOLVERS, PaperOptions


@click.command("energy", context_settings={"show_default": True})
@click.argument("images", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    default="report/energy",
    help="The folder for the plots and the JSON.",
)
@click.option(
    "--K", "K", type=CommaList(click.INT), default="1,4", help="ADST vectors that a hybrid keeps."
)
@click.option(
    "--samples",
    type=CommaList(click.INT),
    default=str(PaperOptions.samples),
    help="The paper's M: neighbouring blocks to learn from.",
)
@click.option(
    "--solver", type=click.Choice(SOLVERS), default=PaperOptions.solver, help="How to learn."
)
@click.option("--rho", type=float, default=PaperOptions.rho, help="The graphical lasso's weight.")
@click.option("--local-mean", is_flag=True, help="Predict by the mean of the decoded block above.")
@click.option("-q", "--quality", type=float, default=75, help="Stock WebP's quality.")
def command(images: tuple[Path, ...], output: Path, local_mean: bool, **options: Any) -> None:
    """Run the paper's energy compaction experiment.

    On the blocks of IMAGES (files or folders) that stock WebP codes as DC4, compares the DCT, the
    ADST, the KLT and hybrids. A LIST is separated by commas.
    """
    # Imported late, so that --help need not load matplotlib.
    from hybridwebp.analysis.energy.compaction import Settings
    from hybridwebp.analysis.energy.run import evaluate_files

    settings = Settings(local_mean="level" if local_mean else "none", **options)
    if not evaluate_files(images, output, settings):
        raise SystemExit(1)

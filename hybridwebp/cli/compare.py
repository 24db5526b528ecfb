"""hybridwebp compare."""

from collections.abc import Sequence
from dataclasses import fields
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import click

from hybridwebp.cli.comma_list import CommaList
from hybridwebp.errors import OptionError
from hybridwebp.format.options import PROFILES, PaperOptions

FOLDER = click.Path(file_okay=False, path_type=Path)


def _paper_choices(assignments: Sequence[str]) -> dict[str, tuple[Any, ...]]:
    kinds = {field.name: type(field.default) for field in fields(PaperOptions)}
    choices: dict[str, tuple[Any, ...]] = {}
    for assignment in assignments:
        name, _, values = assignment.partition("=")
        if name not in kinds or not values:
            raise OptionError(f"--set takes NAME=LIST for {', '.join(kinds)}, not {assignment!r}")
        parsed = CommaList(click.types.convert_type(kinds[name])).convert(values, None, None)
        choices[name] = choices.get(name, ()) + parsed
    return choices


@click.command("compare")
@click.argument("images", nargs=-1, type=click.Path(path_type=Path))
@click.option("-o", "--output", type=FOLDER, help="The report's folder.  [default: report]")
@click.option(
    "--codecs",
    type=CommaList(click.STRING),
    help="Of webp, jpeg, avif, avif-psnr and jxl.  [default: all that are installed]",
)
@click.option("--profile", type=CommaList(click.Choice(PROFILES)), help="hybridwebp's profiles.")
@click.option("--K", "K", type=CommaList(click.INT), help="Numbers of model vectors, 0 to 16.")
@click.option("-m", "--method", type=CommaList(click.INT), help="hybridwebp's methods, 0 to 6.")
@click.option(
    "--engine", multiple=True, metavar="ENGINE", help="native, python or MODULE:NAME. Repeatable."
)
@click.option(
    "--set",
    "assignments",
    multiple=True,
    metavar="NAME=LIST",
    help="The paper profile's model, samples, solver or rho. Repeatable.",
)
@click.option("--ssimulacra2", is_flag=True, help="Also score SSIMULACRA2, which is slow.")
@click.option("--cache", type=FOLDER, help="Where results are kept.  [default: the user's cache]")
@click.option("--scheduler", metavar="ADDRESS", help="Code on this Dask scheduler's workers.")
@click.option(
    "--redraw",
    type=click.Path(path_type=Path),
    metavar="RESULTS.JSON",
    help="Draw an earlier report again, and code nothing.",
)
def command(output: Path | None, redraw: Path | None, **given: Any) -> None:
    """Compare hybridwebp with other codecs, and write a report.

    IMAGES are files or folders. A LIST is separated by commas, and hybridwebp runs with every
    combination of the settings given. The anchor is always stock WebP at method 6.
    """
    # Imported late, so that --help need not load SciPy and matplotlib.
    from hybridwebp.analysis.compare import run
    from hybridwebp.analysis.compare.codecs import Codec, choose_peers, choose_variants

    if redraw:
        if any(given.values()):
            raise OptionError("--redraw takes no pictures, and no option but -o")
        run.redraw(redraw, output)
        return
    if not given["images"]:
        raise click.UsageError("Give some pictures, or a folder of them.")
    if given["ssimulacra2"] and not find_spec("ssimulacra2"):
        raise OptionError("--ssimulacra2 needs its package: pip install ssimulacra2")
    choices = {key: given[key] for key in ("profile", "engine", "method", "K")}
    variants = choose_variants(choices | _paper_choices(given["assignments"]))
    codecs: list[Codec] = [*choose_peers(given["codecs"]), *variants]
    how = {key: given[key] for key in ("ssimulacra2", "cache", "scheduler")}
    if not run.compare(given["images"], output or Path("report"), codecs, **how):
        raise SystemExit(1)

"""hybridwebp compare."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from hybridwebp.cli.comma_list import CommaList
from hybridwebp.codec.graph_models import own_model
from hybridwebp.errors import OptionError
from hybridwebp.format.options import PROFILES, PaperOptions

FOLDER = click.Path(file_okay=False, path_type=Path)
SETTINGS: dict[str, type] = {"tune": str, "chroma": str}
SETTINGS |= {field.name: type(field.default) for field in fields(PaperOptions)}


def _set_choices(assignments: Sequence[str]) -> dict[str, tuple[Any, ...]]:
    choices: dict[str, tuple[Any, ...]] = {}
    for assignment in assignments:
        name, _, values = assignment.partition("=")
        if name not in SETTINGS or not values:
            raise OptionError(
                f"--set takes NAME=LIST for {', '.join(SETTINGS)}, not {assignment!r}"
            )
        parsed = CommaList(click.types.convert_type(SETTINGS[name])).convert(values, None, None)
        choices[name] = choices.get(name, ()) + parsed
    return choices


@click.command("compare")
@click.argument("images", nargs=-1, type=click.Path(path_type=Path))
@click.option("-o", "--output", type=FOLDER, help="The report's folder.  [default: report]")
@click.option(
    "--range",
    "range_name",
    type=click.Choice(["web", "high", "lossless"]),
    help="Web qualities, those up to transparency, or lossless files.  [default: web]",
)
@click.option(
    "--codecs",
    type=CommaList(click.STRING),
    help="Of webp, jpeg, avif, avif-psnr, avif-slow, jxl; if lossless, of png, webp, jxl, lepton.",
)
@click.option("--profile", type=CommaList(click.Choice(PROFILES)), help="hybridwebp's profiles.")
@click.option("--K", "K", type=CommaList(click.INT), help="Numbers of model vectors, 0 to 16.")
@click.option("-m", "--method", type=CommaList(click.INT), help="hybridwebp's methods, 0 to 6.")
@click.option(
    "--engine", multiple=True, metavar="ENGINE", help="native, python or MODULE:NAME. Repeatable."
)
@click.option(
    "--model-file",
    multiple=True,
    metavar="PATH",
    help="A model of your own, to run beside the built-in one. Repeatable.",
)
@click.option(
    "--set",
    "assignments",
    multiple=True,
    metavar="NAME=LIST",
    help="tune, chroma, or the paper profile's model, samples, solver or rho. Repeatable.",
)
@click.option("--ssimulacra2", is_flag=True, help="Also score SSIMULACRA2, which is slow.")
@click.option(
    "--reference",
    "references",
    multiple=True,
    type=click.Path(path_type=Path),
    metavar="FILE.JSON",
    help="A published curve of the same pictures, in CompressAI's format. Repeatable.",
)
@click.option("--cache", type=FOLDER, help="Where results are kept.  [default: the user's cache]")
@click.option("--scheduler", metavar="ADDRESS", help="Code on this Dask scheduler's workers.")
@click.option(
    "--redraw",
    type=click.Path(path_type=Path),
    metavar="RESULTS.JSON",
    help="Draw an earlier report again, and code nothing.",
)
def command(
    output: Path | None, redraw: Path | None, references: tuple[Path, ...], **given: Any
) -> None:
    """Compare hybridwebp with other codecs, and write a report.

    IMAGES are files or folders. A LIST is separated by commas, and hybridwebp runs with every
    combination of the settings given.
    """
    # Imported late, so that --help need not load SciPy and matplotlib.
    from hybridwebp.analysis.compare import run
    from hybridwebp.analysis.compare.ranges import choose_metrics, choose_peers
    from hybridwebp.analysis.compare.sweep import Plan
    from hybridwebp.analysis.compare.variants import choose_variants, for_every_kind

    if redraw:
        if any(given.values()):
            raise OptionError("--redraw takes no pictures, and no option but -o and --reference")
        run.redraw(redraw, output, references)
        return
    if not given["images"]:
        raise click.UsageError("Give some pictures, or a folder of them.")
    range_name = given["range_name"] or "web"
    choices = {key: given[key] for key in ("profile", "engine", "method", "K")}
    for path in given["model_file"]:
        own_model(path)
    choices["model_file"] = (None, *given["model_file"])
    variants = choose_variants(range_name, choices | _set_choices(given["assignments"]))
    codecs = [*choose_peers(range_name, given["codecs"]), *for_every_kind(range_name, variants)]
    plan = Plan(range_name, codecs, choose_metrics(range_name, given["ssimulacra2"]))
    folder, cache, scheduler = output or Path("report"), given["cache"], given["scheduler"]
    if not run.compare(given["images"], folder, plan, references, cache, scheduler):
        raise SystemExit(1)

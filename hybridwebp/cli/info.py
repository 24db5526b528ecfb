"""hybridwebp info."""

import json
import sys
from typing import Any

import click

from hybridwebp.cli.errors import EXPECTED, error_line, naming
from hybridwebp.cli.plan import HWEBP_FILES, Plan, files_below
from hybridwebp.cli.shared_options import PATH
from hybridwebp.cli.streams import File, file_of, input_name, output_name, read_input
from hybridwebp.cli.streams import write_standard_output as write
from hybridwebp.codec.description import info
from hybridwebp.text import printable


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return ", ".join(map(_shown, value)) or "none"
    return printable(str(value))


def _table(facts: dict[str, Any]) -> str:
    facts = {**facts, "engine": facts["engine"] or "built in"}
    if own := facts.pop("model_hash"):
        facts["model"] = f"its author's own, {own}"
    if facts["frames"] == 1:
        facts |= dict.fromkeys(("frames", "duration", "loop"))
    else:
        facts |= {"duration": f"{facts['duration']} ms", "loop": facts["loop"] or "for ever"}
    return "".join(
        f"{key + ':':<9} {_shown(value)}\n" for key, value in facts.items() if value is not None
    )


@click.command("info")
@click.argument("paths", metavar="INPUT...", nargs=-1, required=True, type=PATH)
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each file.")
def command(paths: tuple[str, ...], as_json: bool) -> None:
    """Check .hwebp files and describe them, without decoding.

    An INPUT is a .hwebp file, a folder of them, or - for standard input.

    \b
    Examples:
      hybridwebp info out.hwebp
      hybridwebp info --json small/
    """
    files, planned, described = list[File](), Plan(), 0
    for path in map(file_of, paths):
        files += files_below(path, HWEBP_FILES, planned) if path and path.is_dir() else [path]
    for unreadable in planned.errors:
        click.echo(error_line(unreadable), err=True)
    for file in files:
        try:
            with naming(input_name(file)):
                facts = {"file": input_name(file), **info(read_input(file))}
        except EXPECTED as error:
            click.echo(error_line(error), err=True)
            continue
        text = json.dumps(facts) + "\n" if as_json else "\n" * bool(described) + _table(facts)
        with naming(output_name(None)):
            write(text.encode(getattr(sys.stdout, "encoding", "utf-8"), "backslashreplace"))
        described += 1
    if planned.errors or described < len(files):
        raise SystemExit(1)

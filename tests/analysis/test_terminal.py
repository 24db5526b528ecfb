"""The reports on a terminal whose encoding lacks some letters."""

import os

import hybridwebp
from tests.support.command_line import run_process
from tests.support.pictures import photo

NAME, ESCAPED = "é猫", "é\\u732b"
# One process runs them all, since starting takes longer than the work.
COMMANDS = f"""
from hybridwebp.analysis.compare import report
from hybridwebp.analysis.shared import parallel
from hybridwebp.cli import main
parallel.usable_cores = lambda: 1
report.plan_plots = lambda _: []
for line in (
    "compare {NAME}.png {NAME}-absent.png --codecs webp --cache cache -o {NAME}",
    "energy {NAME}.png {NAME}-absent.png -o {NAME}",
):
    try:
        main(line.split())
    except SystemExit as stop:
        assert stop.code == 1
"""


def test_names_are_escaped_and_tables_stay_aligned(tmp_path):
    photo(48, 48).save(tmp_path / f"{NAME}.png")
    (tmp_path / f"{NAME}.hwebp").write_bytes(hybridwebp.encode(photo(48, 48), profile="paper"))
    where = {"cwd": tmp_path, "env": os.environ | {"PYTHONIOENCODING": "cp1252"}}
    result = run_process("inspect", f"{NAME}.hwebp", prelude=COMMANDS, encoding="cp1252", **where)
    assert result.returncode == 0, result.stderr
    assert result.stderr.splitlines() == [f"{ESCAPED}-absent.png: No such file or directory"] * 2
    lines = result.stdout.splitlines()
    assert sum(line.startswith(f"Wrote {ESCAPED}") for line in lines) == 3
    row = next(at for at, line in enumerate(lines) if "|" in line and ESCAPED in line)
    assert lines[row].rindex("|") == lines[row - 2].rindex("|")
    assert f"{NAME}.png" in (tmp_path / NAME / "index.html").read_text("utf-8")

"""Runs the `python` and `sh` blocks of the manual, in order, among sample files.

To cover a page, add it to PAGES. A block in any other language, such as `console`, is not run.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hybridwebp
from tests.support import pictures
from tests.support.command_line import COMMAND

ROOT = Path(__file__).parents[1]
PAGES = [
    "docs/cli.md",
    "docs/api.md",
    "docs/jpeg.md",
    "docs/recipes.md",
    "docs/reports.md",
    "docs/paper.md",
    "README.md",
]
BLOCK = re.compile(r"^```(python|sh)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

# A report's workers take longer to start than to code these samples. Only the README starts them.
WITHOUT_WORKERS = """
from hybridwebp.analysis.shared import parallel
from hybridwebp.cli import main
parallel.usable_cores = lambda: 1
main()
"""


def lay_out_samples(folder):
    photo = pictures.photo(160, 128)
    (folder / "photos").mkdir()
    for name in ("in.png", "photo.jpg", "photos/astronaut.png"):
        photo.save(folder / name)
    pictures.photo(160, 128, "coffee").save(folder / "photos/coffee.jpg")
    photo.save(folder / "animation.gif", save_all=True, append_images=[photo.rotate(180)])
    (folder / "out.hwebp").write_bytes(hybridwebp.encode(photo))
    for name in ("kodak", "twelve", "sipi"):
        (folder / name).mkdir()
        pictures.photo(48, 48).save(folder / name / "small.png")
    for name in ("site/images", "library/2024"):
        (folder / name).mkdir(parents=True)
        shutil.copy(folder / "photo.jpg", folder / name / "beach.jpg")
        shutil.copy(folder / "animation.gif", folder / name)
    photo.save(folder / "library/scan.tif", save_all=True, append_images=[photo.rotate(180)])
    (folder / "library/2024/waves.mov").write_bytes(b"a video")
    shutil.copytree(ROOT / "examples", folder / "examples")


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_run(page, tmp_path, monkeypatch):
    lay_out_samples(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    blocks, namespace = BLOCK.findall((ROOT / page).read_text("utf-8")), {"__name__": "example"}
    assert blocks
    command = COMMAND if page == "README.md" else [sys.executable, "-c", WITHOUT_WORKERS]
    for language, code in blocks:
        if language == "python":
            exec(compile(code, page, "exec"), namespace)
            continue
        script = f'hybridwebp() {{ {shlex.join(command)} "$@"; }}\n{code}'
        result = subprocess.run(["sh", "-ec", script], capture_output=True, text=True, timeout=300)
        assert result.returncode == 0, code + result.stderr

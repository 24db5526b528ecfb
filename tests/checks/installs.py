"""Installs the wheel, the sdist and the git URL, each into a new environment, and uses them."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

import hybridwebp
from benchmarks.samples import sample
from build_support import ROOT, libwebp
from tests.checks import conformance_set

RECKLESS_FLAGS = "-Ofast -ffast-math -ffp-contract=fast -march=native"
PYTHONS = ("python3.11", "python3.12", "python3.13")
NO_COMPILER = {"CC": "false", "PIP_ONLY_BINARY": ":all:"}
PACKAGED = ("py.typed", *(f"licenses/libwebp/{name}" for name in libwebp.NOTICES))
# Runs in the new environment.
PRINT_HASHES = """
import hashlib, pathlib, sys, hybridwebp
assert sys.float_info.min / 2 > 0, "importing hybridwebp switched on flush-to-zero"
for name in sys.argv[1:]:
    print(hashlib.sha256(hybridwebp.decode_array(pathlib.Path(name).read_bytes())).hexdigest())
"""


def require(holds: bool, problem: str) -> None:
    if not holds:
        raise SystemExit(f"error: {problem}")


def without_libwebp(cache: Path) -> dict[str, str]:
    """A wrong archive in the cache stops any build that looks beyond the sdist's own copy."""
    folder = cache / libwebp.cache_folder().name
    folder.mkdir(parents=True)
    (folder / libwebp.ARCHIVE_NAME).write_text("not libwebp")
    return {"XDG_CACHE_HOME": str(cache), libwebp.ARCHIVE_VARIABLE: ""}


def find_python(name: str) -> str | None:
    """pyenv's own folders come first, because its stand-ins on the PATH may refuse to run."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    for path in (*pyenv.glob(f"versions/*/bin/{name}"), shutil.which(name)):
        if (
            path
            and not subprocess.run(
                [path, "-m", "ensurepip", "--version"], capture_output=True
            ).returncode
        ):
            return str(path)
    return None


def install_and_use(
    python: str, source: str | Path, folder: Path, variables: dict[str, str]
) -> None:
    def run(program: str, *arguments: str | Path) -> str:
        return subprocess.check_output(
            [folder / "venv" / "bin" / program, *arguments],
            cwd=folder,
            env={**os.environ, "PYTHONPATH": "", **variables},
            text=True,
        )

    subprocess.run([python, "-m", "venv", folder / "venv"], check=True)
    run("pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile", source)
    [package] = folder.glob("venv/lib/*/site-packages/hybridwebp")
    for name in PACKAGED:
        require((package / name).is_file(), f"the package lacks {name}")

    hashes = conformance_set.expected_hashes()
    decoded_hashes = run("python", "-c", PRINT_HASHES, *hashes).split()
    require(decoded_hashes == list(hashes.values()), "the conformance files decode differently")

    photo = sample("astronaut").crop((128, 0, 320, 192))
    photo.save(folder / "photo.png")
    run("hybridwebp", "encode", "photo.png", "photo.hwebp")
    run("hybridwebp", "decode", "photo.hwebp", "decoded.png")
    run("hybridwebp", "compare", "photo.png", "-o", "report")
    file = (folder / "photo.hwebp").read_bytes()
    require(file == hybridwebp.encode(photo), "encode writes other bytes than the checkout's")
    with Image.open(folder / "decoded.png") as decoded:
        require(decoded.tobytes() == hybridwebp.decode(file).tobytes(), "decode gives other pixels")
    require((folder / "report" / "index.html").is_file(), "compare wrote no report")


def main() -> None:
    [wheel], [sdist] = ROOT.glob("dist/*.whl"), ROOT.glob("dist/*.tar.gz")
    require("-abi3-manylinux" in wheel.name, f"{wheel.name} is not an abi3 manylinux wheel")
    pythons = {name: path for name in PYTHONS if (path := find_python(name))}
    if missing := [name for name in PYTHONS if name not in pythons]:
        print(f"This machine has no {' or '.join(missing)}")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        reckless = {"CFLAGS": RECKLESS_FLAGS, "LDFLAGS": RECKLESS_FLAGS}
        routes: dict[str, tuple[str, str | Path, dict[str, str]]] = {
            **{
                f"wheel-{name}": (python, wheel, NO_COMPILER)
                for name, python in (pythons or {"python": sys.executable}).items()
            },
            "sdist": (sys.executable, sdist, without_libwebp(scratch / "cache")),
            "git": (sys.executable, f"git+{ROOT.as_uri()}", reckless),
        }
        for route, (python, source, variables) in routes.items():
            install_and_use(python, source, scratch / route, variables)
            print(f"{route}: encode, decode and compare work", flush=True)


if __name__ == "__main__":
    main()

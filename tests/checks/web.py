"""Installs the npm tarball outside the checkout, and runs web/test on it."""

import hashlib
import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import imagecodecs
import numpy as np
from PIL import Image

import hybridwebp
from build_support import ROOT, web
from hybridwebp.picture.colour.profiles import cicp_profile
from tests.checks import decoder_cases
from tests.checks.installs import require
from tests.support.coding import with_header

RESULTS = ROOT / "build" / "web" / "results"
LINEAR, PQ = (1, 8), (9, 16)


def install(site: Path) -> None:
    (site / "package.json").write_text('{"private": true, "type": "module"}')
    subprocess.run(["npm", "install", "--offline", "--silent", web.tarball()], cwd=site, check=True)


def write_pictures(folder: Path, files: dict[str, bytes]) -> None:
    folder.mkdir(exist_ok=True)
    for name, data in files.items():
        (folder / f"{name}.hwebp").write_bytes(data)


def expectation(data: bytes) -> dict[str, object]:
    hashes = {
        depth: hashlib.sha256(decoder_cases.rgba(data, depth)).hexdigest() for depth in (8, 16)
    }
    return {"python": hybridwebp.info(data), "hashes": hashes}


def swatches() -> Iterator[tuple[str, bytes]]:
    """Greys that look different if their colour space is taken for sRGB."""
    for name, mode, info, cicp in (
        ("srgb", "RGB", {}, None),
        ("linear-profile", "RGB", {"icc_profile": cicp_profile(LINEAR)}, None),
        ("linear-tag", "RGB", {}, LINEAR),
        ("linear-grey-tag", "L", {}, LINEAR),
    ):
        swatch = Image.new(mode, (40, 40), "#808080")
        swatch.info = info
        yield name, hybridwebp.encode(swatch, lossless=True, cicp=cicp)
    yield "pq", hybridwebp.encode(np.full((40, 40, 3), 0x4040, np.uint16), lossless=True, cicp=PQ)


def check_saved(png: Path, data: bytes) -> None:
    samples = imagecodecs.png_decode(png.read_bytes())
    require(np.array_equal(samples, hybridwebp.decode_array(data)), f"{png} has other samples")
    facts = hybridwebp.info(data)
    if facts["cicp"]:
        require(b"cICP" + bytes(facts["cicp"]) in png.read_bytes(), f"{png} has lost its tag")
        return
    with Image.open(png) as image:
        profile = hybridwebp.decode(data).info.get("icc_profile")
        require(image.info.get("icc_profile") == profile, f"{png} has another profile")
        dpi = [round(dots) for dots in image.info.get("dpi", ())]
        require(dpi == list(facts["dpi"] or ()), f"{png} has another density")


def main() -> None:
    files = decoder_cases.files()
    photo = files["fresh-photo"]
    vast = Image.new("L", (6000, 6000), "#808080")
    extremes = {
        "vast": hybridwebp.encode(vast, lossless=True, method=0),
        "truncated": photo[:-10],
        "wrong-checksum": with_header(photo, checksum=1),
        "own-model": with_header(photo, model=255, model_hash=1),
        "huge": with_header(files["fresh-lossless"], width=65535, height=65535),
    }
    shutil.rmtree(RESULTS, ignore_errors=True)
    RESULTS.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as name:
        site = Path(name)
        shutil.copytree(web.WEB / "test" / "site", site, dirs_exist_ok=True)
        install(site)
        write_pictures(site / "pictures", files | extremes | dict(swatches()))
        for picture, (data, jpeg) in decoder_cases.stored_jpegs().items():
            write_pictures(site / "pictures", {picture: data})
            (site / "pictures" / f"{picture}.jpg").write_bytes(jpeg)
        expected = {name: expectation(data) for name, data in files.items()}
        (site / "expected.json").write_text(json.dumps(expected))
        tests = sorted(web.WEB.glob("test/*.test.js"))
        result = subprocess.run(
            ["node", "--test", "--test-reporter=spec", *tests],
            env=os.environ | {"SITE": name, "RESULTS": str(RESULTS)},
        )
    require(result.returncode == 0, "the npm package failed its tests")
    saved = sorted(RESULTS.glob("fresh-*.png"))
    require(bool(saved), "the viewer saved nothing")
    for path in saved:
        check_saved(path, files[path.stem])
    print(f"The viewer's {len(saved)} PNG files are exact. Screenshots are in {RESULTS}")


if __name__ == "__main__":
    main()

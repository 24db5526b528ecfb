"""Installs the npm tarball outside the checkout, and runs web/test on it.

Any arguments are patterns for the names of the tests to run.
"""

import hashlib
import itertools
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import imagecodecs
import numpy as np
from PIL import ExifTags, Image

import hybridwebp
from build_support import ROOT, web
from hybridwebp.picture.colour.cicp import CURVES, HDR_TRANSFERS, PRIMARIES
from hybridwebp.picture.colour.profiles import cicp_profile
from tests.checks import conformance_set, decoder_cases
from tests.checks.installs import require
from tests.support import frames, pictures
from tests.support.coding import with_header
from tests.support.command_line import COMMAND

RESULTS = ROOT / "build" / "web" / "results"
LINEAR, PQ, HLG = (1, 8), (9, 16), (9, 18)
DURATIONS, PLAYS = [300, 500, 200, 70_000], 2
# What encode.js must give Python's bytes for: a picture's channels and depth, and the settings.
ENCODINGS = (
    (4, 8, {}),
    (3, 8, {"quality": 31.5, "method": 6, "K": 0, "chroma": "444", "tune": "psnr"}),
    (3, 8, {"size": 1500, "method": 1, "sharp_yuv": True, "chroma": "420", "grain": True}),
    (1, 8, {"psnr": 35, "method": 2}),
    (2, 8, {"alpha_quality": 40, "exact": True}),
    (4, 8, {"lossless": True}),
    (3, 16, {"quality": 90}),
    (3, 8, {"profile": "paper", "model": "dct", "samples": 20, "solver": "lagrangian", "rho": 2}),
)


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
    for name, level, cicp in (("pq", 0.251, PQ), ("pq-white", 0.58, PQ), ("hlg-white", 0.75, HLG)):
        samples = np.full((40, 40, 3), 65535 * level, np.uint16)
        yield name, hybridwebp.encode(samples, lossless=True, cicp=cicp)


def described_photo() -> bytes:
    photo, exif = pictures.photo(48, 32), Image.Exif()
    exif[ExifTags.Base.Artist] = "A photographer"
    text = "Title\0Côte d'Azur 🌊\0Comment\0Two\nlines\0".encode()
    iptc = b"\x1c\x02\x78\0\x32" + b"A caption." * 5
    photo.info = {"exif": exif.tobytes(), "xmp": b"<x/>", "text": text, "iptc": iptc}
    return hybridwebp.encode(photo, metadata="all", cicp=(12, 13))


def animations(site: Path) -> Iterator[tuple[str, dict[str, object]]]:
    """Writes each file, and the frames that it was made from."""
    flat = np.array([0, 80, 160, 240], np.uint8).repeat(16 * 16 * 3).reshape(4, 16, 16, 3)
    for name, source, durations, settings in (
        ("filmed", frames.filmed(4, 96, 64), DURATIONS, {"quality": 50}),
        ("drawn", frames.with_alpha(frames.drawn(4)), DURATIONS, {"lossless": True}),
        ("blinking", flat, [300, 300, 900, 300], {"lossless": True}),
    ):
        data = hybridwebp.encode(list(source), durations=durations, loop=PLAYS, **settings)
        write_pictures(site / "pictures", {name: data})
        (site / "pictures" / f"{name}.samples").write_bytes(source.tobytes())
        hashes = [hashlib.sha256(each).hexdigest() for each in frames.decode(data)]
        given = {"width": source.shape[2], "height": source.shape[1], "settings": settings}
        yield name, given | {"durations": durations, "loop": PLAYS, "hashes": hashes}


def digest_of_frames(data: bytes) -> str:
    return hashlib.sha256(frames.decode(data, depth=16)).hexdigest()


def encodings(site: Path) -> Iterator[dict[str, object]]:
    rgba = frames.with_alpha(frames.filmed(1, 160, 96))[0]
    for index, (channels, depth, settings) in enumerate(ENCODINGS):
        samples = rgba[..., {1: [1], 2: [1, 3], 3: [0, 1, 2], 4: [0, 1, 2, 3]}[channels]]
        samples = samples * np.uint16(251) if depth == 16 else samples
        name = f"encoded-{index}"
        write_pictures(site / "pictures", {name: hybridwebp.encode(samples.squeeze(), **settings)})
        (site / "pictures" / f"{name}.samples").write_bytes(samples.tobytes())
        yield {"name": name, "width": 160, "height": 96, "depth": depth, "settings": settings}


def profiles() -> Iterator[tuple[int, int, bool, str]]:
    for cicp in itertools.product(PRIMARIES, [*CURVES, *HDR_TRANSFERS]):
        for grey in (False, True):
            yield *cicp, grey, hashlib.sha256(cicp_profile(cicp, grey)).hexdigest()


def check_saved(png: Path, data: bytes) -> None:
    """Against the PNG that the command writes."""
    source, wanted = png.with_suffix(".hwebp"), png.with_suffix(".python.png")
    source.write_bytes(data)
    subprocess.run([*COMMAND, "decode", source, wanted], check=True, capture_output=True)
    samples = imagecodecs.png_decode(png.read_bytes())
    require(np.array_equal(samples, hybridwebp.decode_array(data)), f"{png} has other samples")
    if cicp := hybridwebp.info(data)["cicp"]:
        require(b"cICP" + bytes(cicp) in png.read_bytes(), f"{png} has lost its tag")
    with Image.open(png) as ours, Image.open(wanted) as pythons:
        require(ours.info == pythons.info, f"{png} has {ours.info}, not {pythons.info}")


def main() -> None:
    files = decoder_cases.files() | {"fresh-described": described_photo()}
    photo = files["fresh-photo"]
    vast = Image.new("L", (6000, 6000), "#808080")
    extremes = {
        "vast": hybridwebp.encode(vast, lossless=True, method=0),
        "endless": frames.encode(np.zeros((33, 1, 1, 1), np.uint8), lossless=True),
        "truncated": photo[:-10],
        "wrong-checksum": with_header(photo, checksum=1),
        "own-model": with_header(photo, model=255, model_hash=1),
        "huge": with_header(files["fresh-lossless"], width=65535, height=65535),
    }
    conforming = conformance_set.expected_hashes(conformance_set.ANIMATIONS)
    played = {f"played-{path.stem}": path.read_bytes() for path in conforming}
    shutil.rmtree(RESULTS, ignore_errors=True)
    RESULTS.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as name:
        site = Path(name)
        shutil.copytree(web.WEB / "test" / "site", site, dirs_exist_ok=True)
        install(site)
        write_pictures(site / "pictures", files | extremes | played | dict(swatches()))
        for picture, (data, jpeg) in decoder_cases.stored_jpegs().items():
            write_pictures(site / "pictures", {picture: data})
            (site / "pictures" / f"{picture}.jpg").write_bytes(jpeg)
        pictures.photo(301, 203).save(site / "pictures" / "original.png")
        expected = {
            "files": {name: expectation(data) for name, data in files.items()},
            "animations": dict(animations(site)),
            "played": {name: digest_of_frames(data) for name, data in played.items()},
            "encodings": list(encodings(site)),
            "profiles": list(profiles()),
        }
        (site / "expected.json").write_text(json.dumps(expected))
        tests = sorted(web.WEB.glob("test/*.test.js"))
        only = [f"--test-name-pattern={pattern}" for pattern in sys.argv[1:]]
        result = subprocess.run(
            ["node", "--test", "--test-reporter=spec", *only, *tests],
            env=os.environ | {"SITE": name, "RESULTS": str(RESULTS)},
        )
    require(result.returncode == 0, "the npm package failed its tests")
    saved = sorted(RESULTS.glob("fresh-*.png"))
    require(bool(saved or only), "the viewer saved nothing")
    for path in saved:
        check_saved(path, files[path.stem])
    print(f"The viewer's {len(saved)} PNG files are exact. Screenshots are in {RESULTS}")


if __name__ == "__main__":
    main()

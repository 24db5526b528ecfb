"""The lossless pages are enough to write a decoder, and say which payloads are damaged."""

from itertools import pairwise

import numpy as np
import pytest

import hybridwebp
from tests.checks import conformance_set
from tests.lossless.samples import by_the_page, coder_of, encode, made, payload_of, with_payload
from tests.reference import animation
from tests.reference.arithmetic import DamagedError
from tests.support import container, frames
from tests.support.coding import with_header
from tests.support.pictures import photo, text


def small(kind, width, height, channels):
    return made(kind, np.random.default_rng(width), width, height, channels, 16)


CASES = {
    **{f"method {m}": (np.asarray(photo(14, 10 + m % 3)), {"method": m}) for m in range(7)},
    "nothing learned": (np.asarray(photo(12, 9)), {"K": 16}),
    "several strips and blocks": (np.asarray(photo(27, 24, "camera")), {}),
    "alpha": (small("photo", 7, 8, 4), {}),
    "grey and alpha": (small("ramps", 6, 11, 2), {}),
    "grey in RGB": (small("photo", 8, 9, 1).reshape(9, 8, 1)[..., [0, 0, 0]], {}),
    "grey in RGBA": (small("photo", 8, 9, 2)[..., [0, 0, 0, 1]], {}),
    "extremes": (small("extremes", 11, 16, 3), {}),
    "gaps": (small("sparse", 10, 10, 3), {}),
    "constant green": (np.asarray(photo(9, 9)) * np.uint16([257, 0, 64]), {}),
    "one column": (small("noise", 1, 20, 3), {}),
    "two columns of tiles": (small("extremes", 769, 1, 1), {"method": 0}),
    "two rows of tiles": (small("flat", 256, 512, 1), {}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_reference_decodes_the_same_samples(name):
    samples, settings = CASES[name]
    data, samples = encode(samples, **settings), np.atleast_3d(samples)
    decoded, checksum = by_the_page(data, samples.shape[2])
    np.testing.assert_array_equal(decoded, samples, strict=True)
    assert checksum == container.read(data).header.checksum


@pytest.mark.parametrize(
    "path", sorted(conformance_set.FOLDER.glob("lossless-*.hwebp")), ids=lambda path: path.stem
)
def test_the_reference_agrees_on_a_conformance_file(path):
    data = path.read_bytes()
    samples = np.atleast_3d(hybridwebp.decode_array(data))
    decoded, checksum = by_the_page(data, samples.shape[2])
    np.testing.assert_array_equal(decoded, samples, strict=True)
    assert checksum == container.read(data).header.checksum


def test_the_conformance_files_have_each_coder_with_and_without_colour_and_alpha():
    files = [path.read_bytes() for path in conformance_set.FOLDER.glob("lossless-*.hwebp")]
    kinds = {(coder_of(data), container.read(data).header.mode) for data in files}
    modes = ("L", "LA", "RGB", "RGBA")
    assert kinds >= {(coder, mode) for coder in ("graphs", "patterns") for mode in modes}
    assert kinds >= {("webp", "RGB"), ("webp", "LA")}


@pytest.mark.parametrize("seed", range(12))
def test_the_reference_decodes_the_same_patterns(seed):
    random = np.random.default_rng(seed)
    motif = made("photo", random, (1, 2, 3, 7)[seed // 3], 60, 1 + seed % 4, 8)
    samples = np.concatenate([motif, 0 * motif, motif, motif])
    data, samples = encode(samples, method=5), np.atleast_3d(samples)
    assert coder_of(data) == "patterns"
    channels = len(container.read(data).header.mode)
    np.testing.assert_array_equal(by_the_page(data, channels)[0], samples[..., :channels])


@pytest.mark.parametrize(
    ("samples", "coder"),
    [(small("photo", 6, 9, 1) >> 8, "graphs"), (text(40, 20).convert("L"), "patterns")],
)
def test_both_decoders_agree_on_damaged_payloads(samples, coder):
    data, random = encode(samples), np.random.default_rng(0)
    assert coder_of(data) == coder
    verdicts = set()
    for trial in range(60):
        payload = bytearray(payload_of(data))
        payload[random.integers(1, len(payload))] ^= 1 << trial % 8
        damaged = with_payload(data, bytes(payload[: len(payload) - trial % 3]))
        try:
            samples, checksum = by_the_page(damaged, 1)
        except DamagedError:
            with pytest.raises(hybridwebp.DecodeError) as refusal:
                hybridwebp.decode_array(damaged)
            assert "checksum" not in str(refusal.value)
            verdicts.add("refused")
        else:
            decoded = hybridwebp.decode_array(with_header(damaged, checksum=checksum))
            np.testing.assert_array_equal(decoded, samples[..., 0])
            verdicts.add("decoded")
    assert verdicts == {"refused", "decoded"}


ANIMATIONS = sorted(conformance_set.ANIMATIONS.glob("lossless-*.hwebp"))


@pytest.mark.parametrize("path", ANIMATIONS, ids=lambda path: path.stem)
def test_the_reference_agrees_on_an_animation(path):
    file, about = animation.parse(data := path.read_bytes()), frames.info(data)
    assert (file.loop, sum(file.durations)) == (about.loop, about.duration)
    reel = animation.reel_of(file)
    for (checksum, payload), samples in zip(file.T, frames.own_samples(data), strict=True):
        assert reel.read(payload) == checksum
        np.testing.assert_array_equal(reel.frame, samples, strict=True)


def test_the_conformance_animations_go_from_each_coder_to_each():
    files = [animation.parse(path.read_bytes()) for path in ANIMATIONS]
    coders = [[payload[0] % 2 if payload else None for _, payload in file.T] for file in files]
    steps = {step for each in coders for step in pairwise(each)}
    assert steps >= {(0, 0), (0, 1), (1, 0), (1, 1), (0, None), (None, 0)}


def test_the_reference_agrees_on_the_alpha_of_a_lossy_animation():
    source = frames.with_alpha(frames.filmed(3, 24, 20))
    file = animation.parse(frames.encode(source, quality=20))
    reel = animation.reel_of(file)
    for (checksum, payload), frame in zip(file.A, source, strict=True):
        assert reel.read(payload) == checksum
        np.testing.assert_array_equal(reel.frame, frame[..., 3:])

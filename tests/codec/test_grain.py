"""`grain` puts back noise like that which coding removes, and only there."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

import hybridwebp
from tests.support import pictures
from tests.support.coding import as_asked
from tests.support.command_line import assert_one_line, run, succeed


def noisy(level=128, deviation=3, blur=0, shape=(128, 128)):
    noise = gaussian_filter(np.random.default_rng(0).normal(size=shape), blur)
    return np.rint(level + noise * deviation / noise.std()).astype(np.uint8)


def decoded(picture, **settings):
    data = as_asked(picture, **{"quality": 40, "grain": True, **settings})
    return hybridwebp.decode_array(data).astype(float)


def likeness(samples):
    return np.corrcoef(samples[1:].ravel(), samples[:-1].ravel())[0, 1]


@pytest.mark.parametrize("blur", [0, 0.6])
@pytest.mark.parametrize("deviation", [2, 4])
def test_the_noise_comes_back_as_strong_and_as_coarse(deviation, blur):
    source = noisy(deviation=deviation, blur=blur)
    assert decoded(source, grain=False).std() < deviation / 2
    found = decoded(source)
    assert found.std() == pytest.approx(deviation, rel=0.15)
    assert found.mean() == pytest.approx(source.mean(), abs=0.3)
    assert likeness(found) == pytest.approx(likeness(source), abs=0.12)


def test_each_brightness_gets_its_own():
    found = decoded(np.hstack([noisy(64, 4), noisy(191, 2)]))
    assert (found[:, :96].std(), found[:, -96:].std()) == pytest.approx((4, 2), rel=0.15)


def test_noise_that_coding_keeps_is_not_added_again():
    assert decoded(noisy(), quality=97).std() == pytest.approx(3, rel=0.05)


@pytest.mark.parametrize("picture", [pictures.text(), pictures.flat(), pictures.noise(1, 1)])
def test_a_picture_without_noise_keeps_its_pixels(picture):
    assert np.array_equal(decoded(picture), decoded(picture, grain=False))


@pytest.mark.parametrize("level", [0, 128, 255])
def test_a_drawn_part_of_a_noisy_picture_stays_clean(level):
    found = decoded(np.hstack([noisy(), np.full((128, 64), level, np.uint8)]))
    assert (found[:, :96].std() > 2, np.ptp(found[:, -32:])) == (True, 0)


def test_colour_depth_and_alpha():
    grey, alpha = noisy(), np.zeros((128, 128), np.uint8)
    alpha[:, :48] = 200
    for unit in (np.uint8(1), np.uint16(257)):
        found = decoded(np.dstack([grey, grey - 30, grey - 60, alpha]) * unit) / unit
        assert np.array_equal(found[..., 3], alpha)
        assert found[:, :32, :3].std((0, 1)) == pytest.approx([3, 3, 3], rel=0.15)


def test_it_is_off_by_default_and_costs_a_few_bytes():
    photo = pictures.photo()
    plain, grainy = hybridwebp.encode(photo), hybridwebp.encode(photo, grain=True)
    assert [hybridwebp.info(each)["grain"] for each in (plain, grainy)] == [False, True]
    assert len(grainy) - len(plain) <= 12


def test_threads_change_nothing():
    source = noisy(shape=(512, 768))
    one, many = (hybridwebp.encode(source, grain=True, method=0, threads=n) for n in (1, 4))
    assert one == many
    assert hybridwebp.decode(one, threads=1) == hybridwebp.decode(one, threads=4)


def test_targets_hold_with_the_grain_on():
    photo = pictures.photo(128, 128)
    data = hybridwebp.encode(photo, grain=True, psnr=33)
    assert pictures.psnr(photo, hybridwebp.decode(data)) >= 33
    assert 970 <= len(hybridwebp.encode(photo, grain=True, size=1000)) <= 1000


def test_the_commands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.pgm").write_bytes(b"P5 128 128 255\n" + noisy(deviation=6).tobytes())
    succeed("encode", "in.pgm", "-q", 20, "--grain")
    assert "grain:    yes" in succeed("info", "in.hwebp").stdout
    succeed("verify", "in.pgm", "in.hwebp")
    for flag in ("--lossless", "--profile=paper"):
        assert_one_line(run("encode", "in.pgm", "--grain", flag), "--grain cannot")

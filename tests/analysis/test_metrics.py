import math

import numpy as np
import pytest
import sewar
from PIL import ImageFilter
from skimage import color, transform
from skimage.metrics import peak_signal_noise_ratio, structural_similarity
from ssimulacra2 import compute_ssimulacra2

from hybridwebp.analysis.shared import metrics
from tests.support.pictures import photo


@pytest.fixture(params=["blur", "posterise", "darken"])
def pair(request):
    original = photo(203, 181)
    damaged = {
        "blur": original.filter(ImageFilter.GaussianBlur(1.2)),
        "posterise": original.point(lambda level: level & ~15),
        "darken": original.point(lambda level: level * 3 // 4),
    }[request.param]
    return np.asarray(original), np.asarray(damaged)


def test_psnr_agrees_with_scikit_image(pair):
    assert metrics.psnr_rgb(*pair) == pytest.approx(peak_signal_noise_ratio(*pair), abs=1e-4)
    lumas = [color.rgb2yiq(picture)[..., 0] for picture in pair]
    expected = peak_signal_noise_ratio(*lumas, data_range=1)
    assert metrics.psnr_luma(*pair) == pytest.approx(expected, abs=1e-4)


def test_ms_ssim_agrees_with_sewar(pair):
    # sewar halves a picture on a grid that is offset by one pixel, so it cannot agree exactly.
    channels = [sewar.msssim(*(picture[..., at] for picture in pair)) for at in range(3)]
    assert 1 - metrics.ms_ssim(*pair) == pytest.approx(1 - np.mean(channels), rel=0.05)


def test_ms_ssim_is_the_product_of_scikit_images_ssim_at_five_scales(pair):
    planes, score = [picture.astype(float) for picture in pair], np.ones(3)
    for scale, weight in enumerate((0.0448, 0.2856, 0.3001, 0.2363, 0.1333)):
        for at in range(3):
            similarity = structural_similarity(
                *(plane[..., at] for plane in planes),
                data_range=255,
                gaussian_weights=True,
                use_sample_covariance=False,
                K1=0.01 if scale == 4 else 1e6,  # A huge K1 turns the luminance term off.
            )
            score[at] *= similarity**weight
        even = (plane[: len(plane) & ~1, : plane.shape[1] & ~1] for plane in planes)
        planes = [transform.downscale_local_mean(plane, (2, 2, 1)) for plane in even]
    assert metrics.ms_ssim(*pair) == pytest.approx(score.mean(), abs=2e-6)


def test_ssimulacra2_is_its_packages_score_of_the_same_files(tmp_path):
    original = photo()
    blurred = original.filter(ImageFilter.GaussianBlur(1))
    original.save(tmp_path / "a.png")
    blurred.save(tmp_path / "b.png")
    expected = compute_ssimulacra2(tmp_path / "a.png", tmp_path / "b.png")
    assert metrics.ssimulacra2(np.asarray(original), np.asarray(blurred)) == expected < 95


def test_ssimulacra2s_least_side_is_where_its_package_first_uses_every_scale(monkeypatch):
    scales, least = [], metrics.METRICS["ssimulacra2"].least_side
    monkeypatch.setattr(
        "ssimulacra2.ssimulacra2.Msssim.score", lambda self: scales.append(len(self.scales)) or 0
    )
    for side in (least - 1, least):
        pixels = np.asarray(photo(side, least))
        metrics.ssimulacra2(pixels, pixels)
    assert scales == [5, 6]


@pytest.mark.parametrize("name", metrics.DEFAULT_METRICS)
def test_an_exact_copy_of_the_least_size_is_infinite_on_the_axis(name):
    metric = metrics.METRICS[name]
    pixels = np.asarray(photo(metric.least_side, metric.least_side))
    assert metric.on_axis(metric.measure(pixels, pixels)) == math.inf

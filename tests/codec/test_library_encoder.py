"""hybridwebp_encode.h, as a C program would call it."""

import numpy as np
import pytest
from hybridwebp.native._native import ffi, lib

import hybridwebp
from hybridwebp.codec import graph_models
from tests.support import pictures

RGBA = np.array(pictures.photo(70, 50).convert("RGBA"))
RGBA[9:30, :33, 3] = 0


def settings_with(changes):
    settings = ffi.new("HwSettings*", lib.HwDefaultSettings())
    for name, value in changes.items():
        setattr(settings, name, value)
    return settings


def encode(changes, has_model=True, **pixels):
    """From rows with a gap after each, which must all stay as they were."""
    rows = np.pad(RGBA, ((0, 0), (0, 3), (0, 0)), constant_values=77)
    fields = {"samples": ffi.from_buffer(rows), "stride": rows.strides[0], "depth": 8}
    fields |= {"width": 70, "height": 50, "channels": 4, **pixels}
    encoder = ffi.gc(lib.HwNewEncoder(2), lib.HwFreeEncoder)
    if has_model:
        model = graph_models.read_model(f"graph-{graph_models.NEWEST}.bin")
        lib.HwAddModel(ffi.addressof(encoder.decoder), graph_models.NEWEST, model, len(model))
    file = ffi.gc(ffi.new("HwEncoded*"), lib.HwFreeEncoded)
    status = lib.HwEncode(encoder, settings_with(changes), ffi.new("HwPicture*", [fields]), file)
    assert np.array_equal(rows[:, :70], RGBA)
    assert bool(file.data) == (status == lib.HW_OK)
    return status, file


@pytest.mark.parametrize(
    "settings",
    [{}, {"lossless": True}, {"size": 1000}, {"psnr": 33}, {"grain": True}, {"profile": "paper"}],
    ids=str,
)
def test_it_writes_the_packages_bytes(settings):
    status, file = encode({"profile": lib.HW_PROFILE_PAPER} if "profile" in settings else settings)
    assert status == lib.HW_OK
    assert ffi.buffer(file.data, file.size)[:] == hybridwebp.encode(RGBA, **settings)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"quality": float("nan")}, "quality"),
        ({"method": 7}, "method"),
        ({"K": -1}, "K"),
        ({"samples": 0}, "samples"),
        ({"size": 9, "lossless": 1}, "only one"),
        ({"profile": lib.HW_PROFILE_PAPER, "lossless": 1}, "paper"),
        ({"lossless": 1, "alpha_quality": 9}, "alpha"),
        ({"lossless": 1, "grain": 1}, "grain"),
    ],
)
def test_wrong_settings_are_refused_by_name(changes, cause):
    assert cause in ffi.string(lib.HwCheckSettings(settings_with(changes))).decode()
    assert encode(changes)[0] == lib.HW_BAD_ARGUMENT


@pytest.mark.parametrize(
    "pixels",
    [{"samples": ffi.NULL}, {"width": 0}, {"channels": 5}, {"depth": 12}, {"stride": 279}],
    ids=lambda pixels: next(iter(pixels)),
)
def test_unfit_pixels_are_refused(pixels):
    assert encode({}, **pixels)[0] == lib.HW_BAD_ARGUMENT


def test_each_other_failure_has_its_code():
    assert encode({}, height=65536)[0] == lib.HW_TOO_LARGE
    assert encode({"profile": lib.HW_PROFILE_PAPER}, height=16384)[0] == lib.HW_TOO_LARGE
    assert encode({}, has_model=False)[0] == lib.HW_NEEDS_MODEL
    status, file = encode({"size": 20})
    assert (status, file.nearest) == (lib.HW_UNREACHABLE, encode({"quality": 0})[1].size)

"""The C library's public header, through the functions that the extension links."""

import numpy as np
import pytest
from hybridwebp.native._native import ffi, lib

import hybridwebp
from hybridwebp.codec import graph_models
from hybridwebp.native.status import message
from tests.checks.conformance_set import FOLDER
from tests.support import pictures

LEGACY = (FOLDER / "graph-alpha.hwebp").read_bytes()
SAMPLES = np.random.default_rng(0).integers(0, 2**16, (5, 7, 4), np.uint16)
DEEP = hybridwebp.encode(SAMPLES, lossless=True, cicp=(9, 16))


def new_decoder(max_pixels=1 << 20):
    return ffi.gc(lib.HwNewDecoder(max_pixels, 2), lib.HwFreeDecoder)


def read_info(decoder, data):
    info = ffi.new("HwInfo*")
    return lib.HwReadInfo(decoder, data, len(data), info), info


def decode(decoder, data, depth=8):
    """Into rows with a gap after each, which must stay as it was."""
    _, info = read_info(decoder, data)
    rgba = np.full((info.height, info.width + 3, 4), 77, f"uint{depth}")
    buffer = ffi.from_buffer(rgba)
    status = lib.HwDecode(decoder, data, len(data), depth, buffer, rgba.strides[0], rgba.nbytes)
    assert (rgba[:, info.width :] == 77).all()
    return status, rgba[:, : info.width]


def add_model(decoder, number, source=None):
    model = graph_models.read_model(f"graph-{source or number}.bin")
    return lib.HwAddModel(decoder, number, model, len(model))


def test_a_model_is_asked_for_and_belongs_to_one_decoder():
    decoder = new_decoder()
    assert (decode(decoder, LEGACY)[0], read_info(decoder, LEGACY)[1].model) == (
        lib.HW_NEEDS_MODEL,
        1,
    )
    assert lib.HwAddModel(decoder, 1, b"no model", 8) == lib.HW_BAD_ARGUMENT
    assert add_model(decoder, 2, source=1) == add_model(decoder, 9, source=1) == lib.HW_BAD_ARGUMENT
    assert add_model(decoder, 1) == add_model(decoder, 1) == lib.HW_OK
    assert decode(decoder, LEGACY)[0] == lib.HW_OK
    assert decode(new_decoder(), LEGACY)[0] == lib.HW_NEEDS_MODEL


def test_every_conformance_file_has_the_packages_pixels_at_both_depths():
    decoder = new_decoder(1 << 26)
    for number in range(1, graph_models.NEWEST + 1):
        add_model(decoder, number)
    for path in FOLDER.glob("*.hwebp"):
        data = path.read_bytes()
        (status, shallow), (_, deep) = decode(decoder, data), decode(decoder, data, 16)
        own = np.atleast_3d(hybridwebp.decode_array(data))
        channels = {1: [0], 2: [0, 3], 3: [0, 1, 2], 4: [0, 1, 2, 3]}[own.shape[2]]
        assert status == lib.HW_OK
        assert np.array_equal((deep if own.itemsize == 2 else shallow)[..., channels], own)
        assert np.array_equal(shallow, np.rint(deep / 257))
        assert own.shape[2] > 2 or (deep[..., :3] == deep[..., :1]).all()
        assert 3 in channels or (deep[..., 3] == 65535).all()


def test_a_deep_file_is_described_and_rounded():
    status, info = read_info(new_decoder(), DEEP)
    facts = info.width, info.height, info.depth, info.has_alpha, info.is_lossless, info.model
    assert (status, facts) == (lib.HW_OK, (7, 5, 16, 1, 1, 0))
    assert (info.metadata.primaries, info.metadata.transfer) == (9, 16)
    assert not info.metadata.icc_profile.data
    assert np.array_equal(decode(new_decoder(), DEEP, 16)[1], SAMPLES)
    assert np.array_equal(decode(new_decoder(), DEEP, 8)[1], np.rint(SAMPLES / 257))


def test_the_pixel_limit_still_gives_the_size():
    status, info = read_info(new_decoder(34), DEEP)
    assert (status, info.width) == (lib.HW_TOO_LARGE, 7)
    assert decode(new_decoder(34), DEEP)[0] == lib.HW_TOO_LARGE
    assert decode(new_decoder(35), DEEP)[0] == lib.HW_OK


@pytest.mark.parametrize(
    ("depth", "offset", "stride", "capacity"),
    [
        (12, 0, 56, 280),
        (8, 0, 27, 280),
        (8, 0, 28, 139),
        (16, 0, 57, 300),
        (16, 1, 56, 280),
        (8, 0, 2**63, 280),
    ],
)
def test_an_unfit_buffer_is_refused(depth, offset, stride, capacity):
    rgba = ffi.new("uint8_t[]", 400)
    status = lib.HwDecode(new_decoder(), DEEP, len(DEEP), depth, rgba + offset, stride, capacity)
    assert (status, any(rgba)) == (lib.HW_BAD_ARGUMENT, False)


def test_each_fault_has_its_code_and_its_message():
    own = hybridwebp.encode(pictures.flat(), profile="paper", engine=lambda _: np.eye(16))
    assert decode(new_decoder(), own)[0] == lib.HW_NEEDS_ENGINE
    faults = {
        b"": lib.HW_TRUNCATED,
        b"GIF89a": lib.HW_FOREIGN,
        DEEP[:-1]: lib.HW_TRUNCATED,
        DEEP + b"!": lib.HW_BAD_CRC,
    }
    assert {data: read_info(new_decoder(), data)[0] for data in faults} == faults
    assert read_info(ffi.NULL, DEEP)[0] == lib.HW_BAD_ARGUMENT
    codes = range(lib.HW_CANNOT_ANIMATE + 2)
    assert len({message(code) for code in codes}) == len(codes)

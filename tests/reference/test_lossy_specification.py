"""docs/lossy.md is enough to write a decoder: tests/reference/lossy.py is one."""

from bisect import bisect_right
from contextlib import suppress
from functools import cache

import numpy as np
import pytest

import hybridwebp
from tests.checks import conformance_set
from tests.reference.arithmetic import DamagedError
from tests.reference.lossy import DEEP, FULL_CHROMA, GRAIN, GREY, HEADER, PSNR, Frame
from tests.reference.lossy_model import COPY, FAMILIES, FLAT, LEARNED
from tests.reference.lossy_syntax import Strand
from tests.support.coding import as_asked, sealed, with_header
from tests.support.models import odd_models
from tests.support.pictures import flat, noise, photo, text

FILES = {path.stem: path for path in sorted(conformance_set.FOLDER.glob("lossy-*.hwebp"))}


def assert_same_pixels(frame, data):
    np.testing.assert_array_equal(frame.pixels(), hybridwebp.decode_array(data), strict=True)


@cache
def frame_of(name):
    return Frame(FILES[name].read_bytes())


@pytest.mark.parametrize("name", FILES)
def test_the_reference_agrees_on_a_conformance_file(name):
    assert_same_pixels(frame_of(name), FILES[name].read_bytes())


def deep(picture):
    return np.asarray(picture).astype(np.uint16) * 256 + 77


CASES = {
    "photo": lambda: (photo(97, 75), {"chroma": "420", "quality": 70, "method": 6}),
    "full chroma": lambda: (photo(45, 51, "chelsea"), {"chroma": "444", "tune": "psnr", "K": 0}),
    "grey": lambda: (photo(66, 49).convert("L"), {"quality": 90, "tune": "psnr"}),
    "learned luma": lambda: (photo(96, 96, "brick"), {"quality": 60, "method": 6, "K": 1}),
    "16 bits": lambda: (deep(photo(35, 37)), {"chroma": "420", "depth": 16, "quality": 95}),
    "16-bit grey": lambda: (deep(photo(17, 40).convert("L")), {"depth": 16, "K": 15}),
    "text": lambda: (text(101, 45), {"chroma": "420", "method": 6}),
    "full-chroma text": lambda: (text(70, 30), {"chroma": "444", "tune": "psnr"}),
    "nothing learned": lambda: (photo(64, 64), {"K": 16, "quality": 10, "method": 0}),
    "grain": lambda: (photo(96, 72, "chelsea"), {"quality": 10, "grain": True}),
    "noise": lambda: (noise(13, 9), {"quality": 100}),
    "one pixel": lambda: (flat(1, 1), {}),
}


@cache
def decoded_case(name):
    picture, settings = CASES[name]()
    data = as_asked(picture, **settings)
    return data, Frame(data)


@pytest.mark.parametrize("name", CASES)
def test_the_reference_decodes_the_same_pixels(name):
    data, frame = decoded_case(name)
    assert_same_pixels(frame, data)


@pytest.mark.parametrize("name", ["fewest", "most", "random", "no tools"])
def test_the_reference_follows_a_models_own_shapes_and_tools(name, tmp_path):
    (path := tmp_path / "model.bin").write_bytes(model := odd_models()[name])
    data = as_asked(photo(100, 90), quality=40, model_file=path)
    expected = hybridwebp.decode_array(data, model_file=path)
    np.testing.assert_array_equal(Frame(data, model).pixels(), expected, strict=True)


def assert_every_tool(frames):
    """Returns the blocks that were read, and those of them that are turned."""
    coded = [(f, b) for f in frames for cells in f.blocks for b in cells.values() if b.logits]
    blocks = [b for _, b in coded]
    assert {max(b.mode, FLAT - 1) for b in blocks} == set(range(FLAT - 1, LEARNED + 1))
    assert {b.link for b in blocks} == set(range(4))
    assert {f.h2 for f, b in coded if b.group and b.mode == COPY} == {0, 1}
    turned = [b for f, b in coded if b.hybrid and max(map(len, b.values)) > f.K]
    assert {(b.group, b.tall) for b in turned} == {(0, False), (0, True), (1, False), (1, True)}
    assert any(b.spatial for b in blocks)
    assert len({b.level for b in blocks}) > 1
    assert {tuple(f.parameters.is_filtered) for f in frames} >= {(1, 0), (1, 1)}
    assert {f.parameters.spared for f in frames} == {0, 1}
    assert any(f.h2 and f.parameters.strength for f in frames)
    assert any((grain := f.parameters.grain) and any(grain[1:]) for f in frames)
    return blocks, turned


def test_the_cases_reach_every_coding_tool():
    assert_every_tool([decoded_case(name)[1] for name in CASES])


def test_the_conformance_files_reach_every_tool_shape_and_layout():
    frames = [frame_of(name) for name in FILES]
    blocks, turned = assert_every_tool(frames)
    assert {b.w * b.h for b in turned if b.group} >= {16, 32, 64, 256}
    assert {b.family for b in blocks} == set(range(len(FAMILIES)))
    assert {f.parameters.strands for f in frames} >= {1, 2, 3}
    layouts = {f.flags & (GREY | FULL_CHROMA | DEEP) for f in frames}
    assert layouts == {layout | depth for layout in (0, GREY, FULL_CHROMA) for depth in (0, DEEP)}


class InventedStrand(Strand):
    """Makes its decisions up, and keeps the stream that would give them."""

    def __init__(self, random, *arguments):
        super().__init__(*arguments)
        self.random, self.low, self.bits, self.splitting = random, 0, 64, False

    def part_shape(self, area):
        self.splitting = True  # Even odds reach the shapes that the model all but rules out.
        shape = super().part_shape(area)
        self.splitting = False
        return shape

    def read(self, starts, bits):
        point = int(self.random.integers(starts[-1]))
        symbol = point % 2 if self.splitting else bisect_right(starts, point) - 1
        unit = self.range >> bits
        self.low += unit * starts[symbol]
        self.range = unit * (starts[symbol + 1] - starts[symbol])
        if self.range < 2**31:
            self.low, self.range, self.bits = self.low << 32, self.range << 32, self.bits + 32
        return symbol

    def stream(self):
        return self.low.to_bytes(self.bits // 8, "big")


def with_length(stream):
    return bytes([128 | len(stream) & 127, len(stream) >> 7]) + stream


def invented_file(seed, width=66, height=34):
    """It has what no encoder writes for so small a picture: any step, any shape, and strands."""
    random, count, strands = np.random.default_rng(seed), 1 + seed % 3, []
    # A stream starts with a 0, and then the five bits that count the strands.
    parameters = bytes([4 * (count - 1) + random.integers(4)]) + random.bytes(200)
    like = with_header(as_asked(flat(1, 1)), width=width, height=height, K=seed % 17)
    header = bytearray(like[: HEADER.size])
    header[13] = (0, GREY, FULL_CHROMA | PSNR, DEEP)[seed % 4] | GRAIN * (seed > 4)

    def file_of(*streams):
        return sealed(header + b"T" + b"".join(map(with_length, streams[:-1])) + streams[-1])

    def invent(*arguments):
        strands.append(InventedStrand(random, *arguments))
        return strands[-1]

    with pytest.MonkeyPatch.context() as monkeypatch, suppress(DamagedError):
        monkeypatch.setattr("tests.reference.lossy.Strand", invent)
        Frame(file_of(parameters, *[b"\0"] * count))
    return file_of(parameters, *(strand.stream() for strand in strands))


def families_if_valid(data):
    """Asserts that both decoders refuse the file, or else give the same pixels."""
    try:
        frame = Frame(data)
    except DamagedError:
        with pytest.raises(hybridwebp.DecodeError) as refusal:
            hybridwebp.decode_array(data)
        assert "checksum" not in str(refusal.value)
        return set()
    frame.stated_checksum = frame.checksum()
    decoded = hybridwebp.decode_array(with_header(data, checksum=frame.stated_checksum))
    np.testing.assert_array_equal(frame.pixels(), decoded, strict=True)
    return {b.family for cells in frame.blocks for b in cells.values() if b.logits}


def test_both_decoders_agree_on_invented_files():
    reached = set().union(*(families_if_valid(invented_file(seed)) for seed in range(10)))
    assert reached == set(range(len(FAMILIES)))


def test_both_decoders_need_the_same_last_byte():
    data = as_asked(noise(5, 4), quality=100)
    verdicts = {bool(families_if_valid(sealed(data[:-cut]))) for cut in range(1, 14)}
    assert verdicts == {True, False}

"""What the graph profile promises beyond a round trip."""

import io
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp import DecodeError, OptionError
from hybridwebp.analysis.inspection.graph import LEARNED, GraphAdapter
from hybridwebp.codec import container
from hybridwebp.codec.encoder import Encoder
from hybridwebp.codec.engine_choice import choose_engine
from hybridwebp.codec.trace import trace_file
from hybridwebp.engine import callbacks
from hybridwebp.native.binding import constant
from hybridwebp.picture.preparation import prepare
from tests.support import pictures

PHOTO = pictures.photo(256, 192)


def stripes(width=128, height=96):
    """A texture that no trained mode knows, and that its own neighbours predict."""
    y, x = np.mgrid[:height, :width]
    wave = 50 * np.sin(0.9 * x + 0.5 * y) + 40 * np.sin(0.3 * x - 1.1 * y)
    return Image.fromarray((128 + wave).astype(np.uint8))


def without(tool, image, **settings):
    encoder = Encoder.of(disabled_tools=constant(f"HW_TOOL_{tool}"), **settings)
    return encoder.encode(prepare(image), 1)[0]


def test_graph_is_the_default():
    assert hybridwebp.info(hybridwebp.encode(pictures.flat()))["profile"] == "graph"


@pytest.mark.parametrize(
    "setting",
    [{"model": "adst"}, {"samples": 45}, {"solver": "exact"}, {"rho": 0}, {"engine": np.eye}],
    ids=lambda setting: next(iter(setting)),
)
def test_an_option_of_the_paper_profile_is_never_ignored(setting):
    with pytest.raises(OptionError, match=f"--{next(iter(setting))}.*--profile paper"):
        hybridwebp.encode(pictures.flat(), **setting)


@pytest.mark.parametrize("K", [0, 1, 4, 15, 16])
def test_both_engines_write_and_read_the_same(K):
    data = hybridwebp.encode(PHOTO, K=K)
    assert hybridwebp.encode(PHOTO, K=K, engine="python") == data
    assert hybridwebp.decode(data, engine="python").tobytes() == hybridwebp.decode(data).tobytes()


def test_ctrl_c_in_the_python_engine_stops_the_work(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(callbacks, "learn_basis", interrupted)
    with pytest.raises(KeyboardInterrupt):
        hybridwebp.encode(stripes(), engine="python")


@pytest.mark.parametrize(
    "image", [PHOTO, pictures.text(), pictures.noise(96, 96), stripes()], ids=range(4)
)
@pytest.mark.parametrize("quality", [25, 75])
@pytest.mark.filterwarnings("ignore:cannot come within")  # Text needs far fewer bytes.
def test_it_beats_webp_at_the_same_size(image, quality):
    webp = io.BytesIO()
    image.save(webp, "WEBP", quality=quality, method=6)
    ours = hybridwebp.decode(hybridwebp.encode(image, size=webp.tell()))
    theirs = Image.open(webp).convert(image.mode)
    assert pictures.psnr(image, ours) > pictures.psnr(image, theirs)


def test_quality_rises_steadily():
    files = [hybridwebp.encode(PHOTO, quality=q) for q in (0, 5, 15, 30, 50, 70, 80, 90, 95, 100)]
    points = [(len(data), pictures.psnr(PHOTO, hybridwebp.decode(data))) for data in files]
    assert all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(points))


def test_a_slower_method_gives_a_better_picture_for_its_size():
    files = [hybridwebp.encode(PHOTO, size=4000, method=method) for method in (0, 2, 6)]
    scores = [pictures.psnr(PHOTO, hybridwebp.decode(data)) for data in files]
    assert scores == sorted(scores)


def test_all_sizes_are_used_and_only_k_16_learns_nothing():
    learning, fixed = (trace_file(hybridwebp.encode(PHOTO, K=K)) for K in (4, 16))
    assert set(np.unique(learning.sizes)) == {4, 8, 16}
    assert (learning.modes == LEARNED).any()
    assert not (fixed.modes == LEARNED).any()


def test_the_learned_graph_predicts_a_regular_texture():
    learning, fixed = (hybridwebp.encode(stripes(), K=K, psnr=36) for K in (4, 16))
    assert len(learning) < 0.9 * len(fixed)


def test_chroma_learns_to_follow_luma():
    grey = np.asarray(pictures.photo(192, 160, "brick"), float)
    tinted = Image.fromarray(np.dstack([grey, 0.3 * grey, 255 - grey]).astype(np.uint8))
    assert len(without("LEARNED_LUMA", tinted, psnr=32)) < 0.8 * len(
        hybridwebp.encode(tinted, K=16, psnr=32)
    )


def test_repeated_text_is_copied():
    assert len(hybridwebp.encode(pictures.text())) < 0.7 * len(without("COPIES", pictures.text()))


def test_a_flat_picture_costs_next_to_nothing_and_keeps_its_colour():
    image = pictures.flat(1024, 1024)
    data = hybridwebp.encode(image, quality=100)
    assert len(container.read(data).tiles[0]) < 4096 / 16  # Half a bit a macroblock.
    error = abs(np.asarray(hybridwebp.decode(data), int) - np.asarray(image))
    assert np.percentile(error, 99.9) <= 1  # The first blocks have nothing to predict from.


@pytest.mark.parametrize("quality", [50, 60, 75, 90])
@pytest.mark.parametrize("level", [0, 255])
def test_a_flat_background_returns_to_its_colour_after_text(quality, level):
    image = pictures.flat(208, 208, (level,) * 3)
    image.paste(pictures.text(208, 40), (0, 0))
    decoded = np.asarray(hybridwebp.decode(hybridwebp.encode(image, quality=quality)))
    assert (decoded[96:] == level).all()


def test_any_bytes_are_safe_to_decode():
    file, random = container.read(hybridwebp.encode(PHOTO)), np.random.default_rng(0)
    patterns = [bytes([value]) * 9000 for value in (0, 85, 254, 255)] + [b"\xfe" + b"\xff" * 9000]
    for tile in patterns + [random.bytes(size) for size in random.integers(0, 20000, 40)]:
        with pytest.raises(DecodeError, match="damaged"):
            hybridwebp.decode(container.write(container.Container(file.header, [tile])))


def test_inspect_shows_the_graph_that_the_codec_learned(monkeypatch):
    monkeypatch.setattr("hybridwebp.codec.picture_encoder.tile_mb_rows", lambda *_: 5)
    data, seen = hybridwebp.encode(PHOTO, quality=90), {}
    engine = callbacks.python_engine

    def spy(header):
        def learn(request):
            seen.setdefault((request.x, request.y), []).append(request.covariance)
            return engine(header)(request)

        return learn

    monkeypatch.setattr(callbacks, "python_engine", spy)
    trace = trace_file(data, "python")
    small = (trace.sizes == 4) | (trace.modes != LEARNED)
    places = [(x, y) for x, y in seen if small[y // 4 :, x // 4 :][:4, :4].all()]
    assert any(y >= 80 for _, y in places)
    for x, y in places:
        shown = np.frombuffer(trace.job.learned_graph(trace.frame, x, y), np.float32)[:256]
        assert [(shown * np.float32(2**16)).tobytes()] == seen[x, y]
        basis = GraphAdapter().graph_at(trace, choose_engine("native"), x, y).graph.basis
        assert basis @ basis.T == pytest.approx(np.eye(16), abs=2e-3)

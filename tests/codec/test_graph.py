"""What the graph profile promises beyond a round trip."""

import io
import itertools

import numpy as np
import pytest
from PIL import Image

import hybridwebp
from hybridwebp import DecodeError, EngineError, OptionError
from hybridwebp.codec.encoder import Encoder
from hybridwebp.codec.picture_encoder import Input
from hybridwebp.engine import callbacks
from hybridwebp.engine.examples import hybrid_basis, insert
from hybridwebp.native.binding import constant
from hybridwebp.picture.preparation import prepare
from tests.support import container, pictures
from tests.support.coding import as_asked

PHOTO = pictures.photo(256, 192)


def stripes(width=128, height=96):
    """A texture that no trained mode knows, and that its own neighbours predict."""
    y, x = np.mgrid[:height, :width]
    wave = 50 * np.sin(0.9 * x + 0.5 * y) + 40 * np.sin(0.3 * x - 1.1 * y)
    return Image.fromarray((128 + wave).astype(np.uint8))


def without(tool, image, **settings):
    return as_asked(image, disabled_tools=constant(f"HW_TOOL_{tool}"), **settings)


def test_graph_is_the_default():
    assert hybridwebp.info(hybridwebp.encode(pictures.flat()))["profile"] == "graph"


@pytest.mark.parametrize(
    "setting",
    [{"model": "adst"}, {"samples": 45}, {"solver": "exact"}, {"rho": 0}],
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


@pytest.mark.parametrize("method", [4, 6])
def test_both_engines_agree_in_the_corner_where_blocks_have_no_matches(method):
    for name, quality in itertools.product(("astronaut", "coffee", "brick"), (20, 50, 75, 90)):
        image, settings = pictures.photo(32, 32, name), {"quality": quality, "method": method}
        assert as_asked(image, engine="python", **settings) == as_asked(image, **settings)


# An own engine is not trusted to keep any vector, so chroma's search is the same only at K=0.
@pytest.mark.parametrize(
    ("image", "K", "all_sizes"), [(stripes(), 4, {16}), (PHOTO, 0, {16, 32, 64})]
)
def test_an_own_engine_can_restate_the_codec(image, K, all_sizes):
    sizes = set()

    def hybrid(neighbours):
        sizes.add(size := len(neighbours.covariance))
        assert neighbours.residuals.shape == (neighbours.samples, size)
        assert neighbours.covariance.shape == (size, size)
        return hybrid_basis(neighbours.residuals, neighbours.covariance, neighbours.K)

    data, native = (hybridwebp.encode(image, K=K, engine=each) for each in (hybrid, "native"))
    assert container.read(data).tiles == container.read(native).tiles
    assert hybridwebp.decode(data, engine=hybrid) == hybridwebp.decode(native)
    assert sizes == all_sizes


@pytest.mark.parametrize("K", [0, 4, 14])
@pytest.mark.parametrize("loudness", [0, 1e-4, 1])
def test_a_lone_example_follows_the_models_vectors_in_an_orthonormal_basis(K, loudness):
    example = np.float32(np.random.default_rng(K).normal(size=64) / 8 * loudness)
    basis = insert(example, K)
    assert basis @ basis.T == pytest.approx(np.eye(64), abs=1e-5)
    assert (basis[:K] == np.eye(64)[:K]).all()
    assert basis[K + 1 :] @ example == pytest.approx(0, abs=0.002)


def test_an_own_engine_changes_the_transform_and_is_needed_again():
    def klt(neighbours):
        return np.linalg.eigh(neighbours.covariance)[1].T[::-1]

    data = hybridwebp.encode(stripes(), engine=klt)
    assert container.read(data).tiles != container.read(hybridwebp.encode(stripes())).tiles
    assert pictures.psnr(stripes(), hybridwebp.decode(data, engine=klt)) > 30
    with pytest.raises(EngineError, match=r"needs the engine .*klt"):
        hybridwebp.decode(data)
    with pytest.raises(EngineError, match=r"does not repeat .*klt"):
        hybridwebp.decode(data, engine=lambda _: np.eye(16))
    with pytest.raises(EngineError, match="bad basis at block"):
        hybridwebp.encode(stripes(), engine=lambda _: np.eye(4))


def test_ctrl_c_in_the_python_engine_stops_the_work(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(callbacks, "hybrid_basis", interrupted)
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
    assert all(a[0] < b[0] and a[1] < b[1] for a, b in itertools.pairwise(points))


def test_a_slower_method_gives_a_better_picture_for_its_size():
    files = [hybridwebp.encode(PHOTO, size=4000, method=method) for method in (0, 2, 6)]
    scores = [pictures.psnr(PHOTO, hybridwebp.decode(data)) for data in files]
    assert scores == sorted(scores)


def test_the_learned_graph_predicts_a_regular_texture():
    learning, fixed = (hybridwebp.encode(stripes(), K=K, psnr=36) for K in (4, 16))
    assert len(learning) < 0.9 * len(fixed)


@pytest.mark.parametrize("seed", range(6))
def test_learning_starts_on_any_regular_texture(seed):
    frequencies = np.random.default_rng(seed).uniform(-1.4, 1.4, (2, 2))
    phases = np.tensordot(frequencies, np.mgrid[:192, :256], 1)
    waves = (128 + 35 * np.sin(phases).sum(0)).astype(np.uint8)
    learning, fixed = (hybridwebp.encode(waves, K=K, psnr=36) for K in (4, 16))
    assert len(learning) < 0.9 * len(fixed)


def test_chroma_learns_to_follow_luma():
    grey = np.asarray(pictures.photo(192, 160, "brick"), float)
    tinted = Image.fromarray(np.dstack([grey, 0.3 * grey, 255 - grey]).astype(np.uint8))
    unlinked = hybridwebp.encode(tinted, K=16, psnr=32)
    encoder = Encoder.of(disabled_tools=constant("HW_TOOL_LEARNED_LUMA"), psnr=32)
    assert len(encoder.encode(Input.of(prepare(tinted)), 1)[0]) < 0.8 * len(unlinked)


def test_repeated_text_is_copied():
    assert len(as_asked(pictures.text())) < 0.7 * len(without("COPIES", pictures.text()))


@pytest.mark.parametrize("quality", [75, 100])
def test_a_flat_picture_costs_next_to_nothing_and_keeps_its_colour(quality):
    image = pictures.flat(1024, 1024)
    data = as_asked(image, quality=quality)
    assert len(container.read(data).tiles[0]) < 4096 / 16  # Half a bit for 16x16 pixels.
    assert abs(np.asarray(hybridwebp.decode(data), int) - np.asarray(image)).max() <= 1


def test_any_bytes_are_safe_to_decode():
    file, random = container.read(hybridwebp.encode(PHOTO)), np.random.default_rng(0)
    patterns = [bytes([value]) * 9000 for value in (0, 85, 254, 255)] + [b"\xfe" + b"\xff" * 9000]
    for tile in patterns + [random.bytes(size) for size in random.integers(0, 20000, 40)]:
        with pytest.raises(DecodeError, match="damaged"):
            hybridwebp.decode(container.write(container.Container(file.header, [tile])))

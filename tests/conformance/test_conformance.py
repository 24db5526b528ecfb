"""Files that a release has written decode to the same pixels for ever."""

import hashlib

import pytest

import hybridwebp
from tests.checks.conformance_set import ANIMATIONS, HASHES_NAME, JPEGS, expected_hashes
from tests.support import frames


@pytest.mark.parametrize(("engine", "plain"), [("native", "0"), ("native", "1"), ("python", "0")])
def test_files_decode_to_their_recorded_pixels(engine, plain, monkeypatch):
    monkeypatch.setenv("HYBRIDWEBP_PLAIN", plain)
    expected = expected_hashes()
    images = {path: hybridwebp.decode_array(path.read_bytes(), engine=engine) for path in expected}
    found = {path: hashlib.sha256(image.tobytes()).hexdigest() for path, image in images.items()}
    assert found == expected


@pytest.mark.parametrize("plain", ["0", "1"])
def test_animations_decode_to_their_recorded_frames(plain, monkeypatch):
    monkeypatch.setenv("HYBRIDWEBP_PLAIN", plain)
    expected = expected_hashes(ANIMATIONS)
    found = {path: hashlib.sha256(frames.own_samples(path.read_bytes())) for path in expected}
    assert {path: each.hexdigest() for path, each in found.items()} == expected


@pytest.mark.parametrize("plain", ["0", "1"])
def test_stored_jpegs_decode_to_their_recorded_bytes(plain, monkeypatch):
    monkeypatch.setenv("HYBRIDWEBP_PLAIN", plain)
    expected = expected_hashes(JPEGS)
    found = {path: hashlib.sha256(hybridwebp.decode_jpeg(path.read_bytes())) for path in expected}
    assert {path: each.hexdigest() for path, each in found.items()} == expected


def test_an_empty_set_is_an_error(tmp_path):
    (tmp_path / HASHES_NAME).touch()
    with pytest.raises(ValueError, match="no conformance files"):
        expected_hashes(tmp_path)


def test_every_file_needs_a_hash_and_every_hash_a_file(tmp_path):
    (tmp_path / "unlisted.hwebp").touch()
    (tmp_path / HASHES_NAME).write_text(f"{'0' * 64}  lost.hwebp\n")
    with pytest.raises(ValueError, match=r"lost\.hwebp, unlisted\.hwebp"):
        expected_hashes(tmp_path)

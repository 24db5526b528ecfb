import io
import pickle

import numpy as np
import pytest
from PIL import ExifTags, Image, ImageOps

import hybridwebp
from tests.support import pictures
from tests.support.command_line import succeed
from tests.support.picture_files import DISPLAY_P3, opened, saved

PHOTO = pictures.photo(48, 32)


@pytest.fixture(autouse=True)
def _registered():
    hybridwebp.register_pillow()


@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA"])
def test_save_and_open_match_the_api(mode, tmp_path):
    image, path = PHOTO.convert(mode), tmp_path / "a.hwebp"
    image.save(path, quality=40, method=2, K=7, alpha_quality=50, optimize=True)
    assert path.read_bytes() == hybridwebp.encode(
        image, quality=40, method=2, K=7, alpha_quality=50
    )
    back = Image.open(path)
    file = back.fp
    assert (back.format, back.mode, back.size, back.n_frames) == ("HWEBP", mode, image.size, 1)
    assert back.get_format_mimetype() == "image/x-hwebp"
    assert back.tobytes() == hybridwebp.decode(path.read_bytes()).tobytes()
    assert file.closed
    assert pickle.loads(pickle.dumps(back)).tobytes() == back.tobytes()


def test_pixels_are_decoded_once_and_only_when_needed(monkeypatch):
    calls = []

    def counting(*arguments, **settings):
        calls.append(arguments)
        return hybridwebp.decode_frames(*arguments, **settings)

    monkeypatch.setattr("hybridwebp.pillow_plugin.decode_frames", counting)
    image = opened(saved(PHOTO, "HWEBP"))
    assert not calls
    image.putpixel((0, 0), (1, 2, 3))
    assert (image.getpixel((0, 0)), len(calls)) == ((1, 2, 3), 1)


def test_metadata_is_stored_as_in_webp():
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    given = {"icc_profile": DISPLAY_P3, "exif": exif, "xmp": b"<x/>"}
    ours, theirs = (opened(saved(PHOTO, name, **given)) for name in ("HWEBP", "WEBP"))
    assert ours.info == {key: theirs.info[key] for key in given}
    assert (ours.size, ImageOps.exif_transpose(ours).size) == ((48, 32), (32, 48))
    again = opened(saved(ours, "HWEBP"))
    assert (again.size, again.info) == ((32, 48), {"icc_profile": DISPLAY_P3})
    assert opened(saved(ours, "HWEBP", icc_profile=None)).info == {}


def test_save_takes_the_current_frame():
    frames = opened(saved(PHOTO, "TIFF", save_all=True, append_images=[pictures.flat(9, 9)]))
    frames.seek(1)
    assert opened(saved(frames, "HWEBP")).size == (9, 9)
    with pytest.raises(ValueError, match="frame 1 is 9x9, but the first is 48x32"):
        saved(frames, "HWEBP", save_all=True)


def test_lossless_keeps_every_sample():
    image = pictures.noise(channels=4)
    assert opened(saved(image, "HWEBP", lossless=True)).tobytes() == image.tobytes()
    with pytest.raises(ValueError, match="--quality cannot be used with --lossless"):
        saved(image, "HWEBP", lossless=True, quality=80)


def test_the_decompression_bomb_check_is_pillows(monkeypatch):
    data = hybridwebp.encode(PHOTO)
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 1000)
    with pytest.warns(Image.DecompressionBombWarning):
        assert len(opened(data).tobytes()) == 48 * 32 * 3
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 500)
    with pytest.raises(Image.DecompressionBombError):
        opened(data)


def test_a_truncated_file_raises_oserror():
    with pytest.raises(OSError, match="truncated"):
        Image.open(io.BytesIO(hybridwebp.encode(PHOTO)[:-5]))


@pytest.mark.parametrize("cicp", [(12, 13), (9, 16)])
def test_a_tagged_file_is_described_before_it_is_decoded(cicp):
    data = saved(PHOTO, "HWEBP", cicp=cicp, depth=16, dpi=(300, 300), resize=(24, 0))
    image, decoded = opened(data), hybridwebp.decode(data)
    assert (image.size, image.info["dpi"], image.info) == ((24, 16), (300, 300), decoded.info)
    assert image.tobytes() == decoded.tobytes()
    assert hybridwebp.info(data)["cicp"] == cicp


@pytest.mark.parametrize("is_loaded", [False, True])
def test_an_opened_hdr_file_keeps_its_samples_until_it_is_drawn_on(is_loaded):
    samples = np.random.default_rng(0).integers(0, 2**16, (6, 9, 3), np.uint16)
    data = hybridwebp.encode(samples, lossless=True, cicp=(9, 16))
    image = opened(data)
    if is_loaded:
        image.load()
    assert hybridwebp.encode(image, lossless=True) == saved(image, "HWEBP", lossless=True) == data
    image.putpixel((0, 0), (1, 2, 3))
    assert hybridwebp.decode(saved(image, "HWEBP", lossless=True)).tobytes() == image.tobytes()


def test_pixels_that_were_stored_sideways_are_decoded_upright():
    (exif := Image.Exif())[0x0112] = 6
    data = saved(image := pictures.photo(48, 32), "HWEBP", exif=exif, lossless=True)
    back = opened(succeed("decode", "-", stdin=data).stdout_bytes)
    assert (back.tobytes(), back.getexif()[0x0112]) == (image.rotate(-90, expand=True).tobytes(), 1)

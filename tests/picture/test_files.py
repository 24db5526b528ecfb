"""Orientation, metadata, frames, and files that cannot be read."""

import pickle
import random
import struct
import sys

import numpy as np
import pytest
from PIL import ExifTags, Image, ImageOps

import hybridwebp
from hybridwebp import PictureError
from hybridwebp.picture.folders import find_pictures
from hybridwebp.picture.preparation import prepare
from hybridwebp.picture.reading import read_picture
from tests.support import pictures
from tests.support.picture_files import opened, png, saved

Tag = ExifTags.Base
PHOTO = pictures.photo(48, 32)
UPRIGHT = np.asarray(PHOTO)
# How a camera stores the upright picture under each orientation.
STORED = {
    1: UPRIGHT,
    2: UPRIGHT[:, ::-1],
    3: UPRIGHT[::-1, ::-1],
    4: UPRIGHT[::-1],
    5: UPRIGHT.swapaxes(0, 1),
    6: np.rot90(UPRIGHT),
    7: UPRIGHT[::-1, ::-1].swapaxes(0, 1),
    8: np.rot90(UPRIGHT, -1),
}
FRAMES = [pictures.flat(16, 16, colour) for colour in ((250, 0, 0), (0, 250, 0), (0, 0, 250))]


def camera_file(orientation, file_format):
    exif = Image.Exif()
    exif.update({Tag.Orientation: orientation, Tag.Make: "Acme"})
    exif[ExifTags.IFD.Exif] = {Tag.LensModel: "50 mm"}
    xmp = b'<x tiff:Orientation="%d"/>' % orientation
    image = Image.fromarray(STORED[orientation])
    return saved(image, file_format, exif=exif.tobytes(), xmp=xmp)


def several(file_format, **settings):
    return saved(FRAMES[0], file_format, save_all=True, append_images=FRAMES[1:], **settings)


@pytest.mark.parametrize("metadata", ["all", "none"])
@pytest.mark.parametrize("file_format", ["JPEG", "PNG", "TIFF", "WEBP"])
@pytest.mark.parametrize("orientation", STORED)
def test_orientation_is_applied_once(orientation, file_format, metadata):
    source = opened(camera_file(orientation, file_format))
    data = hybridwebp.encode(source, metadata=metadata)
    assert hybridwebp.encode(source, metadata=metadata) == data
    decoded = hybridwebp.decode(data)
    for image in (decoded, ImageOps.exif_transpose(decoded), prepare(prepare(source).image).image):
        assert pictures.psnr(image, PHOTO) > 25
    exif = decoded.getexif()
    kept = (exif.get(Tag.Make), exif.get_ifd(ExifTags.IFD.Exif).get(Tag.LensModel))
    assert kept == (("Acme", "50 mm") if metadata == "all" else (None, None))
    assert Tag.StripOffsets not in exif


@pytest.mark.parametrize("form", [b'<x tiff:Orientation="%d"/>', b"<tiff:Orientation>%d</"])
def test_orientation_in_xmp_alone(form):
    data = saved(Image.fromarray(STORED[6]), "JPEG", xmp=form % 6)
    picture = read_picture(data, metadata="all")
    assert pictures.psnr(picture.image, PHOTO) > 25
    assert picture.metadata == {"xmp": form % 1}


@pytest.mark.parametrize("mode", ["L", "RGBA"])
def test_orientation_of_a_tiff_that_pillow_maps_into_memory(mode, tmp_path):
    path = tmp_path / "scan.tif"
    Image.fromarray(STORED[6]).convert(mode).save(path, tiffinfo={Tag.Orientation: 6})
    with Image.open(path) as image:
        for picture in (prepare(image), read_picture(path)):
            assert np.array_equal(picture.image, PHOTO.convert(mode))


def test_exif_and_xmp_are_left_out_by_default():
    assert hybridwebp.info(hybridwebp.encode(opened(camera_file(1, "JPEG"))))["metadata"] == []


def test_damaged_exif_does_not_stop_the_picture():
    picture = read_picture(png(UPRIGHT, eXIf=b"rubbish"), metadata="all")
    assert (picture.metadata, picture.notes) == ({}, ("left out damaged EXIF data",))


@pytest.mark.parametrize("file_format", ["GIF", "PNG", "TIFF", "WEBP"])
def test_a_frame_can_be_chosen_and_a_page_must_be(file_format):
    source = opened(several(file_format))
    if file_format == "TIFF":
        with pytest.raises(PictureError, match=r"3 frames.*--frame N"):
            prepare(source)
    else:
        assert prepare(source).animation.count == 3
    with pytest.raises(PictureError, match="from 0 to 2"):
        prepare(source, 3)
    chosen = {index: prepare(source, index) for index in (0, 2, 1)}
    assert source.tell() == 0
    for index, picture in chosen.items():
        assert pictures.psnr(picture.image.convert("RGB"), FRAMES[index]) > 30


@pytest.mark.parametrize("file_format", ["GIF", "PNG", "TIFF", "WEBP", "MPO"])
def test_a_pickled_animation_is_the_frame_that_it_was_at(file_format, tmp_path):
    (path := tmp_path / "picture").write_bytes(several(file_format))
    with Image.open(path) as source:
        source.seek(1)
        sent = pickle.loads(pickle.dumps(source))
        assert prepare(sent).image.convert("RGB").tobytes() == source.convert("RGB").tobytes()


@pytest.mark.parametrize(("kind", "still"), [(0, True), (0x010001, True), (0x020002, False)])
def test_a_jpeg_with_a_gain_map_or_preview_is_still_but_a_stereo_pair_is_not(kind, still):
    data = several("MPO")
    second = opened(data).mpinfo[0xB002][1]
    place = struct.pack("<2I", second["Size"], second["DataOffset"])
    data = data.replace(bytes(4) + place, struct.pack("<I", kind) + place)
    if still:
        assert pictures.psnr(read_picture(data).image, FRAMES[0]) > 30
    else:
        with pytest.raises(PictureError, match="2 frames"):
            read_picture(data)


def test_a_tiff_with_a_thumbnail_is_one_page():
    thumbnail = pictures.flat(4, 4)
    thumbnail.encoderinfo = {"tiffinfo": {Tag.NewSubfileType: 1}}
    data = saved(PHOTO, "TIFF", save_all=True, append_images=[thumbnail])
    assert read_picture(data).image.tobytes() == PHOTO.tobytes()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"Dear diary", "not a picture"),
        (b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n%%EndComments\n", "PostScript"),
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "HEIC.*pillow-heif"),
        (b"\xff\x0a\0", "damaged.*JPEG XL"),
        (saved(PHOTO, "PNG")[:14], "truncated or damaged"),
        (hybridwebp.encode(PHOTO), "decode it first"),
        (png([[0]], size=(65536, 2)), "65536x2.*65535"),
        (png([[0]], size=(60000, 60000)), "too large.*65535"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_gets_its_cause(data, cause, monkeypatch):
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    with pytest.raises(PictureError, match=cause):
        read_picture(data)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("file_format", ["JPEG", "PNG", "GIF", "TIFF", "WEBP", "BMP", "PPM"])
def test_a_truncated_file_is_refused(file_format):
    data = saved(PHOTO, file_format)
    for share in (0.1, 0.5, 0.9):
        with pytest.raises(PictureError, match=r"truncated or damaged"):
            read_picture(data[: int(share * len(data))])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("file_format", ["JPEG", "PNG", "TIFF", "WEBP"])
def test_a_damaged_file_gives_a_picture_or_a_picture_error(file_format):
    whole, generator = camera_file(6, file_format), random.Random(1)
    outcomes = set()
    for _ in range(60):
        data = bytearray(whole)
        data[generator.randrange(300)] = generator.randrange(256)
        try:
            outcomes.add(read_picture(bytes(data), metadata="all").image.mode)
        except PictureError:
            outcomes.add("refused")
    assert outcomes <= {"refused", "L", "LA", "RGB", "RGBA"}


def test_folders_are_searched_for_pictures(tmp_path):
    (tmp_path / "deeper").mkdir()
    names = ["a.PNG", "b.heic", "deeper/c.jpg"]
    for name in (*names, "._a.PNG", "notes.txt", "paper.pdf", "done.hwebp"):
        (tmp_path / name).touch()
    assert find_pictures([tmp_path, tmp_path / "a.PNG"]) == [tmp_path / name for name in names]
    (tmp_path / "empty").mkdir()
    with pytest.raises(PictureError, match="no pictures"):
        find_pictures([tmp_path / "empty"])

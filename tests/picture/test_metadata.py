"""Long metadata, captions and resolution, in and out."""

import struct
import zlib

import imagecodecs
import pytest
from PIL import ExifTags, Image, IptcImagePlugin, PngImagePlugin

from hybridwebp import PictureError
from hybridwebp.picture import limits
from hybridwebp.picture.export import export
from hybridwebp.picture.metadata import png_text
from hybridwebp.picture.preparation import prepare
from hybridwebp.picture.readers import jpeg_xl
from hybridwebp.picture.reading import read_picture
from tests.picture.containers import box, jxl
from tests.picture.stripes import STRIPES, distance
from tests.support.picture_files import DISPLAY_P3, opened, png, saved, tiff

Tag = ExifTags.Base
LONG_XMP = b"<x>" + b" " * 1_500_000 + b"</x>"
IPTC = b"\x1c\x02\x74\x00\x05Anon."  # A copyright notice.
ROUNDED = "the output format has only 8 bits: rounded the picture's 16 bits"
IMAGE = Image.fromarray(STRIPES)
DEEP = STRIPES.astype("u2") * 257


def deflated_xmp(xmp):
    return b"XML:com.adobe.xmp\0\1\0\0\0" + zlib.compress(xmp, 1)


LONG_FILES = {
    "PNG": png(STRIPES, iTXt=deflated_xmp(LONG_XMP)),
    "PNG, after the pixels": png(STRIPES, late={"iTXt": deflated_xmp(LONG_XMP)}),
    "TIFF": tiff(DEEP, extratags=[(Tag.XMLPacket, "B", len(LONG_XMP), LONG_XMP)]),
    "JPEG XL": jxl(STRIPES, boxes=box(b"brob", b"xml " + imagecodecs.brotli_encode(LONG_XMP, 1))),
}


@pytest.mark.parametrize("name", LONG_FILES)
def test_long_metadata_is_kept_up_to_the_limit(name, monkeypatch):
    pillows_limit = PngImagePlugin.MAX_TEXT_CHUNK
    picture = read_picture(LONG_FILES[name], metadata="all")
    assert (picture.metadata["xmp"], distance(picture.image, STRIPES)) == (LONG_XMP, 0)
    assert pillows_limit == PngImagePlugin.MAX_TEXT_CHUNK
    for module in (limits, png_text, jpeg_xl):
        monkeypatch.setattr(module, "MAX_METADATA", 1 << 20)
    with pytest.raises(PictureError, match="over the limit of 1 MB"):
        read_picture(LONG_FILES[name], metadata="all")


def test_an_image_with_long_metadata_after_its_pixels():
    picture = prepare(opened(LONG_FILES["PNG, after the pixels"]), metadata="all")
    assert picture.metadata == {"xmp": LONG_XMP}


def test_a_long_profile():
    profile = DISPLAY_P3 + bytes(1_500_000)
    picture = read_picture(png(STRIPES, iCCP=b"Long\0\0" + zlib.compress(profile, 1)))
    assert picture.metadata == {"icc_profile": profile}
    assert opened(export(picture, "jpg")[0]).info["icc_profile"] == profile


def test_xmp_that_is_too_long_for_jpeg_is_named():
    data, notes = export(read_picture(LONG_FILES["PNG"], metadata="all"), "jpg")
    assert "XMP of this length" in notes[0]
    assert distance(opened(data), STRIPES) <= 2


def test_extended_xmp_is_named():
    segment = b"http://ns.adobe.com/xmp/extension/\0" + bytes(50)
    extra = struct.pack(">2H", 0xFFE1, 2 + len(segment)) + segment
    picture = read_picture(saved(IMAGE, "JPEG", xmp=b"<x/>", extra=extra), metadata="all")
    assert picture.metadata == {"xmp": b"<x/>"}
    assert "extended XMP" in picture.notes[0]


@pytest.mark.parametrize(
    "keyword",
    [
        "chromaticity",
        "gamma",
        "srgb",
        "icc_profile",
        "transparency",
        "interlace",
        "dpi",
        "cicp",
        "exif",
        "text",
        "iptc",
        "comment",
    ],
)
def test_a_text_is_only_a_text_whatever_its_name(keyword):
    data = png(STRIPES, tEXt=keyword.encode() + b"\0warm")
    for picture in (read_picture(data, metadata="all"), prepare(opened(data), metadata="all")):
        assert (distance(picture.image, STRIPES), picture.notes) == (0, ())
        assert picture.metadata == {"text": keyword.encode() + b"\0warm\0"}


def captioned(depth=8, **wishes):
    chunks = {"tEXt": b"Title\0Caf\xe9", "zTXt": b"Comment\0\0" + zlib.compress(b"Three")}
    late = {"iTXt": "Copyright\0\0\0ja\0\0著作".encode()}
    return read_picture(png(STRIPES, late=late, **chunks), metadata="all", depth=depth, **wishes)


@pytest.mark.parametrize("depth", [8, 16])
def test_captions_go_from_png_to_png(depth):
    data, notes = export(captioned(depth), "png")
    assert opened(data).text == {"Title": "Café", "Comment": "Three", "Copyright": "著作"}
    assert notes == []


@pytest.mark.parametrize("suffix", ["jpg", "tif", "webp", "bmp"])
def test_captions_that_a_format_cannot_hold_are_named(suffix):
    data, (note,) = export(captioned(), suffix)
    assert ("Title" in note, "Copyright" in note) == (True, True)
    assert (
        (opened(data).info.get("comment") == b"Three")
        == ("Comment" not in note)
        == (suffix == "jpg")
    )


def test_the_paper_profile_names_the_captions_that_it_drops():
    picture = captioned(plain=True)
    assert picture.metadata == {}
    assert "Title" in picture.notes[0]


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("suffix", ["jpg", "tif", "png"])
def test_iptc_survives(suffix, depth):
    segment = b"Photoshop 3.0\x008BIM\4\4\0\0" + struct.pack(">I", len(IPTC)) + IPTC
    source = saved(IMAGE, "JPEG", extra=struct.pack(">2H", 0xFFED, 2 + len(segment)) + segment)
    assert read_picture(source).metadata == {}
    data, notes = export(read_picture(source, metadata="all", depth=depth), suffix)
    assert read_picture(data, metadata="all").metadata["iptc"] == IPTC
    assert notes == [ROUNDED] * (depth == 16 and suffix == "jpg")
    if suffix != "png":
        assert IptcImagePlugin.getiptcinfo(opened(data)) == {(2, 116): b"Anon."}
    assert "IPTC" in export(read_picture(source, metadata="all"), "webp")[1][0]


def exif_with(**tags):
    exif = Image.Exif()
    exif.update({Tag[name]: value for name, value in tags.items()})
    return exif.tobytes()


FAX = (204, 98)


@pytest.mark.parametrize(
    ("data", "dpi"),
    [
        *((saved(IMAGE, name, dpi=FAX), FAX) for name in ("PNG", "JPEG", "TIFF", "BMP")),
        *((saved(IMAGE, name), None) for name in ("PNG", "JPEG", "TIFF")),
        (saved(IMAGE, "JPEG", exif=exif_with(Make="Acme")), None),
        (saved(IMAGE, "JPEG", exif=exif_with(XResolution=204, YResolution=98)), FAX),
        (saved(IMAGE, "PNG", dpi=FAX, exif=exif_with(Orientation=6)), FAX[::-1]),
        (saved(IMAGE, "TIFF", dpi=FAX, exif=exif_with(Orientation=6)), FAX[::-1]),
        (tiff(DEEP, resolution=(100, 50), resolutionunit="centimeter"), (254, 127)),
        (tiff(DEEP, resolution=FAX, byteorder=">", bigtiff=True), FAX),
        (png(DEEP, 16, pHYs=struct.pack(">2IB", 1, 2, 0)), (72, 144)),
        (png(STRIPES, pHYs=struct.pack(">2IB", 0, 5, 1)), None),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else str(value),
)
def test_resolution_is_read(data, dpi):
    assert read_picture(data).dpi == (dpi and pytest.approx(dpi, abs=0.02))
    assert read_picture(data, metadata="none").dpi is None


@pytest.mark.parametrize("depth", [8, 16])
def test_resolution_is_written_or_its_loss_is_named(depth):
    source = saved(IMAGE, "TIFF", dpi=FAX)
    for suffix in ("png", "jpg", "tif", "bmp"):
        data, notes = export(read_picture(source, depth=depth), suffix)
        assert opened(data).info["dpi"] == pytest.approx(FAX, abs=0.02)
        assert notes == [ROUNDED] * (depth == 16 and suffix in ("jpg", "bmp"))
    assert "squashed" in export(read_picture(source, depth=depth), "ppm")[1][0]

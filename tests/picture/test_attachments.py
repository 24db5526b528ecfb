"""What a file holds beyond its picture, and what kept metadata may claim or show."""

import base64
import io
import struct
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import ExifTags, Image

import hybridwebp
from hybridwebp.picture.attachments import attachments_of
from hybridwebp.picture.preparation import prepare
from tests.picture.containers import box
from tests.support import pictures
from tests.support.command_line import run, succeed
from tests.support.picture_files import opened, png, saved, tiff

PHOTO = pictures.photo(48, 32)
JPEG, VIDEO = saved(PHOTO, "JPEG"), box(b"ftyp", b"mp42") + box(b"mdat", bytes(range(256)))
SECRET = b"what the crop removes"
Tag = ExifTags.Base


def segment(marker, data):
    return struct.pack(">2BH", 0xFF, marker, 2 + len(data)) + data


def jpeg(**settings):
    return saved(PHOTO, "JPEG", **settings)


def packet(attributes="", elements=""):
    rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    return (
        f'<?xpacket begin="" id="W5"?><x:xmpmeta xmlns:x="adobe:ns:meta/"><r:RDF xmlns:r="{rdf}">'
        f'<r:Description xmlns:dc="dc" dc:rights="Anon. é" {attributes}>{elements}</r:Description>'
        '</r:RDF></x:xmpmeta><?xpacket end="w"?>'
    ).encode()


def multi_picture(kind, second=JPEG):
    entries = struct.pack(">I12xI12x", 0x030000, kind)
    index = b"MPF\0MM\0*" + struct.pack(">IH2H3I", 8, 1, 0xB002, 7, 32, 26, 0) + entries
    return jpeg(extra=segment(0xE2, index)) + bytes(3) + second


def heif(*items, auxiliary=None):
    entries = b"".join(box(b"infe", b"\2\0\0\0\0\1\0\0" + item) for item in items)
    properties = box(b"auxC", bytes(4) + auxiliary) if auxiliary else b""
    inside = box(b"iinf", bytes(6) + entries) + box(b"iprp", box(b"ipco", properties))
    return box(b"ftyp", b"heic") + box(b"meta", bytes(4) + inside)


GAIN_MAP = 'xmlns:g="http://ns.adobe.com/hdr-gain-map/1.0/" g:Version="1.0"'
EXTENDED = b"http://ns.adobe.com/xmp/extension/\0" + bytes(40)
FILES = {
    "Ultra HDR": (multi_picture(0, jpeg(xmp=packet(GAIN_MAP))), ["a gain map"]),
    "ISO": (JPEG + jpeg(extra=segment(0xE2, b"urn:iso:std:iso:ts:21496:-1\0")), ["a gain map"]),
    "MPF's gain map": (multi_picture(0x050000), ["a gain map"]),
    "with a video": (multi_picture(0x050000) + VIDEO, ["a gain map", "a video"]),
    "a matte": (multi_picture(0), ["an auxiliary image"]),
    "a preview": (multi_picture(0x010002), []),
    "padding": (JPEG + bytes(99), []),
    "a thumbnail": (jpeg(extra=segment(0xE1, b"Exif\0\0" + JPEG)), []),
    "progressive": (jpeg(progressive=True, restart_marker_rows=1), []),
    "Samsung": (JPEG + b"DualShot_DepthMap_1SEFT", ["a depth map"]),
    "unknown": (JPEG + b"notes", ["data after the picture"]),
    "Google's depth": (
        jpeg(extra=segment(0xE1, EXTENDED + b'xmlns:d="/1.0/depthmap/"')),
        ["a depth map", "extended XMP"],
    ),
    "PNG": (png([[0]], gdAT=b"x") + VIDEO, ["a gain map", "a video"]),
    "GIF": (saved(PHOTO, "GIF", comment=b"x") + VIDEO, ["a video"]),
    "WebP": (saved(PHOTO, "WEBP") + VIDEO, ["a video"]),
    "AVIF with alpha": (saved(pictures.noise(channels=4), "AVIF"), []),
    "AVIF with a video": (saved(PHOTO, "AVIF") + box(b"mpvd", VIDEO), ["a video"]),
    "HEIC, then a video": (heif(b"hvc1") + VIDEO, ["a video"]),
    "tone map": (heif(b"hvc1", b"tmap"), ["a gain map"]),
    "Apple": (heif(auxiliary=b"urn:com:apple:photo:2020:aux:hdrgainmap"), ["a gain map"]),
    "depth": (heif(auxiliary=b"urn:mpeg:hevc:2015:auxid:2"), ["a depth map"]),
    "skin": (heif(auxiliary=b"urn:com:apple:photo:2019:aux:skinmatte"), ["an auxiliary image"]),
    "JPEG XL": (
        box(b"JXL ", b"\r\n\x87\n") + box(b"ftyp", b"jxl ") + box(b"jhgm", b""),
        ["a gain map"],
    ),
    "TIFF": (tiff(np.zeros((2, 2), "u1"), extratags=[(37724, "B", 1, b"x")]), ["layers"]),
    **{
        f"BigTIFF {order}": (
            tiff([[0]], dtype="u1", bigtiff=True, byteorder=order, extratags=[(34735, "H", 1, 1)]),
            ["GeoTIFF's coordinates"],
        )
        for order in "<>"
    },
    "no end marker": (JPEG[:-2] + b"UTC_Data\xff\x05SEFT", ["data after the picture"]),
    "PSD": (b"8BPS\0\1" + bytes(28) + struct.pack(">2Ih", 9, 9, -3), ["layers"]),
    "PSB": (b"8BPS\0\2" + bytes(28) + struct.pack(">2Qh", 10, 2, 2), ["layers"]),
    "deep PSD": (
        b"8BPS\0\1" + bytes(28) + struct.pack(">I8x8sIh", 22, b"8BIMLr16", 9, 2),
        ["layers"],
    ),
    **{name: (saved(PHOTO, name), []) for name in ("JPEG2000", "TIFF", "BMP")},
}


@pytest.mark.parametrize("name", FILES)
def test_each_part_is_named_and_a_cut_file_does_no_harm(name):
    data, expected = FILES[name]
    assert list(attachments_of(io.BytesIO(data))) == expected
    for end in range(0, min(len(data), 400), 3):
        assert isinstance(attachments_of(io.BytesIO(data[:end])), tuple)


def test_lossless_refuses_to_drop_a_part_unasked_and_lossy_names_it():
    data = jpeg(xmp=packet()) + VIDEO
    assert "also holds a video" in run("encode", "-", "--lossless", "--fit=9x9", stdin=data).stderr
    with pytest.raises(hybridwebp.PictureError, match="a video"):
        hybridwebp.encode(opened(data), lossless=True)
    for flags in ([], ["--lossless", "--metadata=icc"]):
        assert succeed("encode", "-", *flags, stdin=data).stderr.endswith("left out XMP, a video\n")
    for settings in ({}, {"lossless": True, "metadata": "all"}):
        with pytest.warns(UserWarning, match="left out a video"):
            hybridwebp.encode(opened(data), **settings)


def by_command(exif, xmp, **settings):
    numbers = {"crop": "{},{},{},{}", "resize": "{}x{}"}
    flags = [f"--{key}={numbers[key].format(*value)}" for key, value in settings.items()]
    return succeed("encode", "-", "--lossless", *flags, stdin=jpeg(exif=exif, xmp=xmp)).stdout_bytes


def by_function(exif, xmp, **settings):
    return hybridwebp.encode(opened(jpeg(exif=exif, xmp=xmp)), metadata="all", **settings)


def by_plugin(exif, xmp, **settings):
    hybridwebp.register_pillow()
    return saved(opened(JPEG), "HWEBP", exif=exif, xmp=xmp, **settings)


def kept(way, exif=b"", xmp=b"", **settings):
    return hybridwebp.decode(way(exif and b"Exif\0\0" + exif, xmp, **settings)).info


WAYS = pytest.mark.parametrize("way", [by_command, by_function, by_plugin])
GOOGLE = "http://ns.google.com/photos/1.0"


@WAYS
@pytest.mark.parametrize(
    "xmp",
    [
        packet(GAIN_MAP),
        packet(f'xmlns:c="{GOOGLE}/camera/" c:MotionPhoto="1"', "<c:MicroVideo>1</c:MicroVideo>"),
        packet(
            f'xmlns:c="{GOOGLE}/container/"', "<c:Directory><r:li><c:Item/></r:li></c:Directory>"
        ),
        packet(f'xmlns:d="{GOOGLE}/depthmap/" d:Near="1" xmlns:n="n" n:HasExtendedXMP="F00"'),
    ],
)
def test_xmp_claims_nothing_that_is_gone(way, xmp):
    found = kept(way, xmp=xmp)["xmp"]
    assert ElementTree.canonicalize(found) == ElementTree.canonicalize(packet())
    assert (b"google" in found, b"gain" in found) == (False, False)


def directory(*entries, link=0):
    fields = (struct.pack("<2H2I", *entry) for entry in entries)
    return (struct.pack("<H", len(entries)) + b"".join(fields) + struct.pack("<I", link)).ljust(64)


def camera_exif(*thumbnail_tags, maker_note=False):
    """The directories are at 8, 72 and 136, the maker's name at 200, and the secret at 208."""
    note = [(Tag.MakerNote, 7, len(SECRET), 208)] * maker_note
    main = directory(
        (Tag.Make, 2, 8, 200), (Tag.ExifOffset, 4, 1, 72), link=136 * bool(thumbnail_tags)
    )
    own = directory(*note, (Tag.ExifImageWidth, 4, 1, 48), (Tag.ExifImageHeight, 3, 1, 32))
    values = (208, len(SECRET))
    thumbnail = directory(*((tag, 4, 1, n) for tag, n in zip(thumbnail_tags, values, strict=False)))
    return b"II*\0\x08\0\0\0" + main + own + thumbnail + b"Acme Co\0" + SECRET


def tags_of(info):
    (exif := Image.Exif()).load(info["exif"])
    return {**exif, **exif.get_ifd(ExifTags.IFD.Exif)}


@WAYS
@pytest.mark.parametrize(
    "exif",
    [camera_exif(513, 514), camera_exif(273, 279), camera_exif(maker_note=True), camera_exif()],
    ids=["JPEG", "strips", "maker note", "unlinked"],
)
def test_a_crop_drops_exifs_previews(way, exif):
    assert kept(way, exif)["exif"] == exif
    info = kept(way, exif, crop=(0, 0, 9, 7))
    assert SECRET not in info["exif"]
    expected = {Tag.Make: "Acme Co", Tag.ExifImageWidth: 9, Tag.ExifImageHeight: 7}
    assert expected.items() <= tags_of(info).items()


@WAYS
@pytest.mark.parametrize(
    ("attributes", "elements"),
    [
        ('xmlns:a="http://ns.adobe.com/xap/1.0/"', "<a:Thumbnails><r:li>{}</r:li></a:Thumbnails>"),
        (f'xmlns:i="{GOOGLE}/image/" i:Mime="image/jpeg" i:Data="{{}}"', ""),
        ('xmlns:own="own"', "<own:Before>\n{}</own:Before>"),
    ],
)
def test_a_crop_drops_xmps_previews(way, attributes, elements):
    preview = base64.b64encode(JPEG).decode()
    xmp = packet(attributes.format(preview), elements.format(preview))
    assert kept(way, xmp=xmp)["xmp"] == xmp
    found = kept(way, xmp=xmp, crop=(0, 0, 9, 7))["xmp"]
    assert ElementTree.canonicalize(found) == ElementTree.canonicalize(packet())


def test_previews_go_where_pixels_may_have_been_cut_off_or_erased():
    exif = camera_exif(513, 514)
    part = opened(jpeg(exif=b"Exif\0\0" + exif)).crop((0, 0, 9, 7))
    assert SECRET not in hybridwebp.encode(part, lossless=True)
    erased = png(np.zeros((32, 48, 4), int), eXIf=exif)
    assert SECRET not in hybridwebp.encode(opened(erased), metadata="all")
    assert SECRET in hybridwebp.encode(opened(erased), lossless=True)


def test_a_crop_drops_previews_among_captions():
    notice = b"\x1c\x02\x74\x00\x05Anon."
    iptc = b"\x1c\x02\xca\x80\x02" + len(SECRET).to_bytes(2) + SECRET + notice
    chunks = {"tEXt": b"Raw profile type iptc\0\niptc\n0\n" + iptc.hex().encode()}
    data = png(
        np.zeros((4, 4), int), late={"iTXt": b"Raw profile type 8bim" + bytes(5) + SECRET}, **chunks
    )
    assert succeed("encode", "-", "--lossless", stdin=data).stdout_bytes.count(SECRET) == 2
    cropped = succeed("encode", "-", "--lossless", "--crop=0,0,2,2", stdin=data).stdout_bytes
    assert (SECRET in cropped, notice in cropped) == (False, True)


@WAYS
def test_kept_metadata_gives_the_new_size(way):
    sizes = 'xmlns:e="http://ns.adobe.com/exif/1.0/" e:PixelXDimension="{}"'
    stated = "<e:PixelYDimension>{}</e:PixelYDimension>"
    info = kept(way, camera_exif(), packet(sizes.format(48), stated.format(32)), resize=(24, 0))
    assert [tags_of(info)[tag] for tag in (Tag.ExifImageWidth, Tag.ExifImageHeight)] == [24, 16]
    assert info["xmp"] == packet(sizes.format(24), stated.format(16))


def test_damaged_exif_never_stops_a_crop_or_gets_a_preview_through():
    random, whole = np.random.default_rng(0), camera_exif(513, 514) + JPEG[:99]
    for _ in range(60):
        exif = np.frombuffer(whole, np.uint8).copy()
        exif[random.integers(4, 136, 4)] = random.integers(0, 256, 4)
        source = png(np.zeros((4, 4), int), eXIf=exif.tobytes())
        result = succeed("encode", "-", "--lossless", "--crop=0,0,2,2", "-m0", stdin=source)
        assert JPEG[:4] not in result.stdout_bytes


def test_a_part_is_named_until_pillow_loads_the_image(tmp_path):
    (tmp_path / "in.jpg").write_bytes(JPEG + VIDEO)
    with Image.open(tmp_path / "in.jpg") as image:
        assert prepare(image).attachments == ("a video",)
        image.load()
        assert prepare(image).attachments == ()

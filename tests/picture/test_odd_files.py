"""TIFF, JPEG, PNG, Netpbm and HEIF as scanners, phones and instruments write them."""

import struct

import imagecodecs
import numpy as np
import pytest
from PIL import ExifTags, Image

from hybridwebp import PictureError
from hybridwebp.picture.export import export
from hybridwebp.picture.metadata.exif import bare_exif
from hybridwebp.picture.reading import describe_jpeg, read_picture
from hybridwebp.picture.structure.jpeg import JPEG_MARKER, START_OF_SCAN, jpeg_parts
from tests.picture.containers import avif, box, heic, jxl, with_properties
from tests.picture.stripes import STRIPES, distance, quantised
from tests.picture.test_files import PHOTO, STORED, UPRIGHT, camera_file
from tests.picture.test_formats import FRAMES, JPEG_KINDS, NOISE
from tests.support.command_line import run_process
from tests.support.picture_files import DISPLAY_P3, opened, png, saved, tiff

Tag = ExifTags.Base


@pytest.mark.parametrize("compression", [None, "lzw"])
@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("kind", ["minisblack", "miniswhite"])
def test_planar_grey_tiff_with_alpha(kind, bits, compression):
    samples = quantised(NOISE[..., :2], bits)
    stored = np.moveaxis(samples, 2, 0).copy()
    stored[0] = ~stored[0] if kind == "miniswhite" else stored[0]
    settings = {"planarconfig": "separate", "extrasamples": [2], "compression": compression}
    assert (
        distance(
            read_picture(tiff(stored, photometric=kind, **settings), lossless=True).pixels, samples
        )
        == 0
    )


@pytest.mark.parametrize("compression", ["webp", "zstd", "lzma", "jpeg2000", "jpegxl", "png"])
def test_tiff_in_newer_compressions(compression):
    assert distance(read_picture(tiff(UPRIGHT, compression=compression)).image, UPRIGHT) == 0


@pytest.mark.parametrize(
    ("mode", "compression"),
    [
        *(("1", name) for name in (None, "group3", "group4", "tiff_ccitt", "packbits")),
        *((mode, "jpeg") for mode in ("L", "RGB", "YCbCr", "CMYK")),
        *((mode, "tiff_lzw") for mode in ("P", "LA", "RGBA", "CMYK", "LAB", "YCbCr")),
    ],
)
def test_tiff_as_libtiff_writes_it(mode, compression):
    data = saved(PHOTO.convert(mode), "TIFF", compression=compression)
    assert distance(read_picture(data).image.convert("RGB"), opened(data).convert("RGB")) <= 1


@pytest.mark.parametrize("orientation", STORED)
def test_a_ycbcr_tiff_is_turned_once(orientation):
    stored = np.asarray(Image.fromarray(STORED[orientation]).convert("YCbCr"))
    data = tiff(stored, photometric="ycbcr", extratags=[(Tag.Orientation, "H", 1, orientation)])
    assert distance(read_picture(data).image, UPRIGHT) <= 3


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize(("kind", "channels"), [("minisblack", 2), ("rgb", 4)])
def test_opaque_premultiplied_samples_are_kept(kind, channels, bits):
    samples = quantised(NOISE[..., :channels], bits)
    samples[..., -1] = 2**bits - 1
    data = tiff(samples, photometric=kind, extrasamples=["assocalpha"])
    assert distance(read_picture(data, lossless=True).pixels, samples) == 0


def test_a_tiffs_alpha_may_follow_another_channel():
    samples = quantised(NOISE, 8)
    data = tiff(samples[..., [0, 1, 2, 0, 3]], photometric="rgb", extrasamples=[0, 2])
    assert distance(read_picture(data).image, samples) == 0


@pytest.mark.parametrize("imagej", [True, False])
@pytest.mark.parametrize("frames", [FRAMES, FRAMES[..., 0].astype("u2") * 257], ids=["RGB", "deep"])
def test_a_stack_behind_one_page_is_several_frames(frames, imagej):
    kind = "rgb" if frames.ndim == 4 else "minisblack"
    data = tiff(frames, imagej=imagej, truncate=True, byteorder=">", photometric=kind)
    with pytest.raises(PictureError, match="3 frames"):
        read_picture(data)
    for index, frame in enumerate(frames):
        assert distance(np.squeeze(read_picture(data, index).pixels), frame) == 0


def with_header_byte(data, offset, value):
    """From the marker of a JPEG's frame."""
    place = next(each.start for each in jpeg_parts(data).segments if each.marker in (0xC0, 0xC2))
    return data[: place - 3 + offset] + value + data[place - 3 + offset + len(value) :]


@pytest.mark.parametrize("declared", [0, 8, 999])
@pytest.mark.parametrize("settings", JPEG_KINDS, ids=str)
def test_a_jpegs_height_may_follow_its_first_scan(settings, declared):
    data = saved(PHOTO, "JPEG", **settings)
    end = JPEG_MARKER.search(data, data.index(b"\xff\xda") + 2).start()
    late = data[:end] + struct.pack(">3H", 0xFFDC, 4, PHOTO.height) + data[end:]
    late = with_header_byte(late, 4, declared.to_bytes(2))
    assert distance(read_picture(late).image, opened(data)) == 0
    assert describe_jpeg(late).size == PHOTO.size


@pytest.mark.parametrize(
    "trailer",
    [b"\0\0\1\x0aUTC\xff\xf2\x99", b"\xff\x05", b"notes", b"x" + saved(PHOTO, "JPEG")],
    ids=len,
)
@pytest.mark.parametrize("settings", JPEG_KINDS, ids=str)
def test_a_trailer_may_stand_in_for_a_jpegs_end(settings, trailer):
    data = saved(PHOTO, "JPEG", **settings)
    assert distance(read_picture(data[:-2] + trailer).image, opened(data)) == 0
    with pytest.raises(PictureError, match="truncated"):
        read_picture(data[:-60] + b"\xff\x05" + trailer)


@pytest.mark.parametrize(
    "data",
    [
        *(camera_file(orientation, "JPEG") for orientation in (1, 6)),
        saved(PHOTO, "JPEG", progressive=True, dpi=(9, 8), icc_profile=DISPLAY_P3, comment="Hi"),
        saved(PHOTO.convert("CMYK"), "JPEG"),
        bytes(imagecodecs.jpeg8_encode(quantised(NOISE[..., 0], 12), bitspersample=12)),
    ],
    ids=["upright", "sideways", "progressive", "CMYK", "deep"],
)
def test_a_jpeg_is_described_by_its_headers_alone(data):
    segments = (data[start - 4 : start] + body for _, start, body in jpeg_parts(data).segments)
    assert START_OF_SCAN in (headers := data[:2] + b"".join(segments))
    picture = read_picture(data, metadata="all")
    assert describe_jpeg(headers) == (
        picture.size,
        picture.mode,
        picture.depth,
        picture.dpi,
        picture.metadata,
    )


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (with_header_byte(saved(PHOTO, "JPEG"), 0, b"\xc5"), "hierarchical"),
        (with_header_byte(saved(PHOTO, "JPEG"), 0, b"\xf7"), "JPEG-LS"),
        (with_header_byte(saved(PHOTO, "JPEG"), 13, b"\x31"), "fractional"),
        (tiff(STRIPES).replace(b"\3\1\3\0\1\0\0\0\1\0", b"\3\1\3\0\1\0\0\0\x09\0"), "JBIG"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_rare_coding_is_not_called_damaged(data, cause):
    with pytest.raises(PictureError, match=f"^(?!.*damaged).*{cause}.* is not supported"):
        read_picture(data)


def with_wrong_crc(data, kind):
    start = data.index(kind)
    place = start + 4 + int.from_bytes(data[start - 4 : start])
    return data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :]


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("kind", ["tEXt", "pHYs", "gAMA", "prVt", "iCCP", "IEND"])
def test_a_wrong_checksum_on_a_side_chunk_gets_a_note(kind, bits):
    profile = b"P3\0\0" + imagecodecs.zlib_encode(DISPLAY_P3)
    chunks = (
        {"iCCP": profile} | {kind: bytes(9)} if kind not in ("iCCP", "IEND") else {"iCCP": profile}
    )
    picture = read_picture(
        with_wrong_crc(png(quantised(STRIPES / 255, bits), bits, **chunks), kind.encode())
    )
    assert (distance(picture.image, STRIPES), picture.metadata) == (0, {"icc_profile": DISPLAY_P3})
    assert kind in picture.notes[0]


@pytest.mark.parametrize("kind", [b"IHDR", b"tRNS", b"IDAT"])
def test_a_wrong_checksum_on_what_makes_the_pixels_is_damage(kind):
    with pytest.raises(PictureError, match=f"damaged.*{kind.decode()}"):
        read_picture(with_wrong_crc(png(STRIPES, tRNS=bytes(6)), kind))


@pytest.mark.parametrize("first", b"\n\r \t#1")
def test_a_netpbm_raster_may_start_with_any_byte(first):
    start = bytes([first, first])
    assert read_picture(b"P5 2 1 255\n" + start).image.tobytes() == start
    assert read_picture(b"P5\r\n#\r\n2 1\r\n255\r\n" + start).image.tobytes() == start
    assert read_picture(b"P5 1 1 65535\n" + start).deep.item() == first * 257
    assert read_picture(b"Pf\n1 1\n-1.0\n" + start + b"\0\x3f").image.tobytes() == b"\x80"


def test_netpbm_bitmaps_and_text():
    for data in (b"P1 3 1 #\n10#1\n1", b"P4#\n3 1\n\xa0", b"P2 3 1 7 0 7 # P\n0"):
        assert read_picture(data).image.tobytes() == b"\0\xff\0"


@pytest.mark.parametrize("bits", [8, 10])
@pytest.mark.parametrize("name", ["HEIC", "AVIF"])
def test_grey_in_videos_narrow_range_is_widened(name, bits):
    levels = np.tile(np.repeat([16, 89, 235], 16) << bits - 8, (16, 1)).astype(
        "u2" if bits > 8 else "u1"
    )
    data = bytearray(heic(levels, bits, mode="L") if name == "HEIC" else avif(levels, bits))
    data[data.index(b"colrnclx") + 14] = 0
    assert distance(np.asarray(read_picture(bytes(data)).image)[8, 8::16], [0, 85, 255]) <= 1


@pytest.mark.parametrize(("turn", "dpi"), [(b"\0", (72, 144)), (b"\1", (144, 72))])
@pytest.mark.parametrize("write", [heic, avif])
def test_the_shape_of_a_pixel_is_kept(write, turn, dpi):
    aspect = box(b"pasp", struct.pack(">2I", 2, 1))
    data = with_properties(write(np.zeros((64, 64, 3), "u1")), aspect, box(b"irot", turn))
    across, down = read_picture(data).dpi
    assert across / down == dpi[0] / dpi[1]


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("suffix", ["tif", "avif"])
def test_a_cameras_exif_is_written_with_its_maker_note_in_place(suffix, order, depth):
    (exif := Image.Exif()).endian, note, date = order, b"Acme's own offsets", "2020:01:02 03:04:05"
    exif.update({Tag.Orientation: 6, Tag.Make: "Acme", Tag.DateTime: date})
    exif[ExifTags.IFD.Exif] = {
        Tag.MakerNote: note,
        Tag.DateTimeOriginal: date,
        ExifTags.IFD.Interop: {1: "R98"},
    }
    exif[ExifTags.IFD.GPSInfo] = {0: b"\2\3\0\0", 2: (1, 2, 3)}
    picture = read_picture(
        png(STRIPES, eXIf=bare_exif(exif.tobytes())), metadata="all", depth=depth
    )
    data, _ = export(picture, suffix)
    back = opened(data)
    written = data if suffix == "tif" else bare_exif(back.info["exif"])
    assert written.index(note) == bare_exif(exif.tobytes()).index(note)
    tags = back.getexif()
    assert (tags[Tag.DateTime], tags.get(Tag.Orientation, 1)) == (date, 1)
    assert tags.get_ifd(ExifTags.IFD.Exif)[Tag.DateTimeOriginal] == date
    assert tags.get_ifd(ExifTags.IFD.GPSInfo)[2] == (1, 2, 3)
    assert distance(back, np.rot90(STRIPES, -1)) <= (suffix == "avif") * 8
    assert date.encode() in read_picture(data, metadata="all").metadata["exif"]


def test_a_jpeg_holds_a_long_profile_beside_a_long_comment():
    profile, text = DISPLAY_P3.ljust(61_000, b"\0"), b"Comment\0" + b"x" * 5000
    source = png(STRIPES, iCCP=b"P3\0\0" + imagecodecs.zlib_encode(profile), tEXt=text)
    info = opened(export(read_picture(source, metadata="all"), "jpg")[0]).info
    assert (info["icc_profile"], len(info["comment"])) == (profile, 5000)


def test_no_library_adds_to_the_commands_one_line(tmp_path):
    (path := tmp_path / "in.jxl").write_bytes(data := jxl(UPRIGHT, profile=DISPLAY_P3))
    assert len(run_process("encode", path).stderr.splitlines()) <= 1
    path.write_bytes(data[:-200])
    (line,) = run_process("encode", path, "--overwrite").stderr.splitlines()
    assert b"truncated or damaged" in line


@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_a_further_channel_of_jpeg_xl_is_left_out_with_a_note(channels):
    samples = quantised(NOISE[..., :channels], 8)
    picture = read_picture(jxl(samples, masked=True))
    assert distance(np.atleast_3d(picture.image), samples) == 0
    assert picture.notes == ("left out channels that are neither colour nor alpha",)

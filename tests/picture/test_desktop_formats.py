"""Alpha and colour in Photoshop, BMP, TGA, icon and GIF files."""

import struct

import numpy as np
import pytest
from PIL import Image

from hybridwebp import PictureError
from hybridwebp.picture.colour.cicp import PRIMARIES
from hybridwebp.picture.colour.light import to_xyz
from hybridwebp.picture.preparation import prepare
from hybridwebp.picture.reading import read_picture
from tests.picture.stripes import STRIPES, distance, quantised, shown, stripes_in
from tests.support.animations import gif
from tests.support.picture_files import DISPLAY_P3, grey_ink_profile, opened, psd, saved

SOFT = np.dstack([STRIPES, np.tile(np.repeat([255, 153, 204], 16), (16, 1))]).astype("u1")
OPAQUE = np.dstack([STRIPES, np.full((16, 48), 255, "u1")])
PLANES = np.moveaxis(STRIPES, 2, 0)
GREY, INDEXED, RGB, CMYK, LAB = 1, 2, 3, 4, 9


def rgba(data, frame=None):
    return np.asarray(read_picture(data, frame).image.convert("RGBA"))


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("selections", [0, 2])
@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize(("mode", "colours"), [(GREY, 1), (RGB, 3)])
def test_photoshops_matte_and_selections_are_taken_off(mode, colours, bits, selections, packed):
    colour, alpha, extras = PLANES[:colours] / 255, SOFT[..., 3] / 255, PLANES[:selections] / 255
    planes = quantised(np.array([*(colour * alpha + 1 - alpha), alpha, *extras]), bits)
    picture = read_picture(psd(planes, mode, layers=-1, packed=packed), lossless=True)
    assert (picture.depth, picture.notes) == (bits, ())
    assert distance(picture.image, SOFT[..., [*range(colours), 3]]) <= 1
    opaque = psd(
        quantised(np.array([*colour, alpha, *extras]), bits), mode, layers=1, packed=packed
    )
    assert (
        distance(np.atleast_3d(read_picture(opaque, lossless=True).image), STRIPES[..., :colours])
        == 0
    )


def dots(*values, kind="u1"):
    return np.array(values, kind).reshape(-1, 1, 1)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (psd(dots(0, 255, 255, 255), CMYK), (0, 255, 255, 255)),
        (psd(dots(102, 255, 255, 255, 153), CMYK, layers=-1), (0, 255, 255, 153)),
        (psd(dots(0, 255, 255, 255), CMYK, resources={1039: grey_ink_profile()}), (0, 0, 0, 255)),
        (psd(dots(1), INDEXED, palette=b"\0\7" * 128 + b"\0\x09" * 256), (7, 9, 9, 255)),
        (psd(dots(1), INDEXED, palette=bytes(768), resources={1047: b"\0\1"}), (0, 0, 0, 0)),
        (psd(dots(1), 0, depth=1), (0, 0, 0, 255)),
        (psd(dots(128, 128, 128), LAB), (119, 119, 119, 255)),
        (psd(dots(0.216, 0.216, 1, kind="f4")), (128, 128, 255, 255)),
    ],
    ids=["CMYK", "CMYK and alpha", "press", "indexed", "keyed", "bitmap", "Lab", "linear"],
)
def test_photoshops_other_modes(data, expected):
    assert distance(rgba(data)[0, 0], expected) <= 1


def test_photoshops_labels():
    fixed = struct.pack(">I4xI4x", 300 << 16, 150 << 16)
    data = psd(PLANES, resources={1060: b"<xy/>", 1039: DISPLAY_P3, 1005: fixed})
    picture = read_picture(data, metadata="all")
    assert (picture.metadata, picture.dpi) == (
        {"icc_profile": DISPLAY_P3, "xmp": b"<xy/>"},
        (300, 150),
    )


def bmp(rows, bits, masks=(), *, header=124, method=3, colour=b"BGRs", profile=b"", down=False):
    height, width = rows.shape[:2]
    stride = (width * bits + 31) // 32 * 4
    pixels = b"".join(row.tobytes().ljust(stride, b"\0") for row in rows[:: 1 if down else -1])
    info = struct.pack("<I2i2HI20x", header, width, -height if down else height, 1, bits, method)
    info = (info + struct.pack(f"<{len(masks)}I", *masks)).ljust(min(header, 56), b"\0")
    if header == 124:
        info += colour.ljust(56, b"\0") + struct.pack("<2I4x", 124 + len(pixels), len(profile))
    return struct.pack("<2s8xI", b"BM", 14 + len(info)) + info + pixels + profile


@pytest.mark.parametrize(
    ("bits", "masks", "settings"),
    [
        (16, (0x7C00, 0x3E0, 0x1F, 0x8000), {}),
        (16, (0xF00, 0xF0, 0xF, 0xF000), {"header": 56, "down": True}),
        (16, (0xF000, 0xF00, 0xF0, 0xF), {"header": 40, "method": 6}),
        (16, (0xF800, 0x7E0, 0x1F), {"header": 40}),
        (32, (0x3FF00000, 0xFFC00, 0x3FF, 0xC0000000), {}),
        (32, (0xFF0000, 0xFF00, 0xFF, 0xFF000000), {"method": 0}),
        (32, (0xFF, 0xFF00, 0xFF0000), {"header": 40}),
    ],
)
def test_any_bit_fields_of_a_bmp(bits, masks, settings):
    words = np.random.default_rng(0).integers(0, 2**bits, (5, 7)).astype(f"<u{bits // 8}")
    expected = np.dstack([np.rint((words & mask) / mask * 255) for mask in masks])
    assert distance(read_picture(bmp(words, bits, masks, **settings)).image, expected) <= 1
    invisible = bmp(words & sum(masks[:3]), bits, masks, **settings)
    assert distance(read_picture(invisible).image, expected[..., :3]) <= 1


def test_a_bmps_colour_space_is_kept():
    rows = stripes_in(12, 13, 8)[..., ::-1]
    embedded = bmp(rows, 24, method=0, colour=b"DEBM", profile=DISPLAY_P3)
    for picture in (read_picture(embedded), prepare(opened(embedded))):
        assert picture.metadata == {"icc_profile": DISPLAY_P3}
    ends = (to_xyz(PRIMARIES[12]).T * 2**30).astype("<i4").tobytes()
    calibration = bytes(4) + ends + struct.pack("<I", round(2.2 * 65536)) * 3
    calibrated = bmp(stripes_in(12, 4, 8)[..., ::-1], 24, method=0, colour=calibration)
    assert distance(shown(read_picture(calibrated)), STRIPES) <= 3


def tga(samples, alpha_bits, kind=None, **settings):
    data = bytearray(saved(Image.fromarray(samples), "TGA", **settings))
    data[17] = data[17] & ~15 | alpha_bits
    if kind is not None:
        data[-26:-22] = bytes(494) + bytes([kind]) + struct.pack("<I", len(data) - 26)
    return bytes(data)


@pytest.mark.parametrize("rle", [False, True])
def test_a_tgas_fourth_channel_is_alpha_only_if_it_is_used(rle):
    unused = SOFT * np.array([1, 1, 1, 0], "u1")
    assert distance(rgba(tga(unused, 0, rle=rle)), OPAQUE) == 0
    assert distance(prepare(opened(tga(unused[..., 2:], 0, rle=rle))).image, STRIPES[..., 2]) == 0
    assert distance(rgba(tga(SOFT, 8, kind=2, rle=rle)), OPAQUE) == 0
    assert distance(rgba(tga(SOFT, 0, rle=rle)), SOFT) == 0
    assert read_picture(tga(unused, 8, rle=rle)).notes == ("the picture is wholly transparent",)
    premultiplied = np.asarray(Image.fromarray(SOFT).convert("RGBa"))
    assert distance(rgba(tga(premultiplied, 8, kind=4, rle=rle)), SOFT) <= 2


@pytest.mark.parametrize(("alpha_bits", "top_bits"), [(0, (0, 1)), (1, (0, 0)), (1, (1, 1))])
def test_a_tga_of_16_bits_is_visible(alpha_bits, top_bits):
    header = struct.pack("<2xB9x2H2B", 2, 2, 1, 16, alpha_bits)
    data = header + struct.pack("<2H", *(bit << 15 | 0x7C00 for bit in top_bits)) + bytes(26)
    assert rgba(data).tolist() == [[[255, 0, 0, 255]] * 2]


def icon(samples, mask, kind=1, listed_bits=32):
    rows = bmp(samples[..., [2, 1, 0, 3]], 32, header=40, method=0)[14:]
    picture = rows[:8] + struct.pack("<I", 32) + rows[12:]
    picture += np.packbits(np.pad(mask[::-1], ((0, 0), (0, 16))), axis=1).tobytes()
    return struct.pack("<3H2B4xH2I", 0, kind, 1, 48, 16, listed_bits, len(picture), 22) + picture


@pytest.mark.parametrize(("kind", "listed_bits"), [(1, 32), (1, 0), (2, 5)])
def test_an_icons_mask_counts_if_its_alpha_is_unused(kind, listed_bits):
    mask = np.tri(16, 48, dtype=bool)
    masked = rgba(icon(SOFT * np.array([1, 1, 1, 0], "u1"), mask, kind, listed_bits))
    assert distance(masked, np.dstack([STRIPES, ~mask * 255])) == 0
    assert distance(rgba(icon(SOFT, mask, kind, listed_bits)), SOFT) == 0


@pytest.mark.parametrize("form", ["png", "bmp"])
def test_an_icon_is_its_largest_picture(form):
    data = saved(
        Image.fromarray(SOFT[:, 8:24]), "ICO", sizes=[(8, 8), (16, 16)], bitmap_format=form
    )
    assert distance(rgba(data), SOFT[:, 8:24]) == 0


def test_a_gifs_canvas_is_transparent_where_no_frame_lies():
    red, grey, clear = (255, 0, 0, 255), (9, 9, 9, 255), (0, 0, 0, 0)
    data = gif((0, grey[:3], 1, 0), (0, red[:3], 3, 0), (1, red[:3], 2, 0), (0, red[:3], 0, 1))
    expected = [(grey, clear, clear), (red, clear, clear), (grey, red, clear), (grey, clear, clear)]
    for frame, row in enumerate(expected):
        assert distance(rgba(data, frame), [row]) == 0
        assert distance(prepare(opened(data), frame).image.convert("RGBA"), [row]) == 0


def test_a_gifs_profile_is_kept():
    pieces = (DISPLAY_P3[start : start + 255] for start in range(0, len(DISPLAY_P3), 255))
    block = b"!\xff\x0bICCRGBG1012" + b"".join(bytes([len(each)]) + each for each in pieces)
    assert read_picture(gif((0, (200, 0, 0), 0, 0), extra=block + b"\0")).metadata == {
        "icc_profile": DISPLAY_P3
    }


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (psd(PLANES, 7), "multichannel"),
        (psd(PLANES.astype("u2"), LAB), "Lab"),
        (psd(PLANES, resources={1057: b"\0\0\0\1\0"}), "Maximize Compatibility"),
        (bmp(STRIPES, 24, method=0, colour=b"KNIL"), "profile is in another file"),
        (bmp(STRIPES, 24, method=5), "compression 5"),
        (bmp(STRIPES, 2, method=0), "2 bits"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_rare_kind_is_refused_by_name(data, cause):
    with pytest.raises(PictureError, match=cause) as refusal:
        read_picture(data)
    assert "damaged" not in str(refusal.value)


@pytest.mark.parametrize("packed", [False, True])
def test_a_cut_photoshop_file_is_refused(packed):
    data = psd(PLANES, layers=1, packed=packed)
    for size in (20, 40, 100, len(data) - 1):
        with pytest.raises(PictureError, match="truncated"):
            read_picture(data[:size])

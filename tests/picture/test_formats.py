"""Depth, sign, byte order, alpha, orientation and frames, in the formats that Pillow misreads."""

import io
import pickle
import random
import struct

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import ExifTags, Image

from hybridwebp import PictureError
from hybridwebp.picture.pixels import as_image
from hybridwebp.picture.preparation import Wishes, prepare, prepare_current_frame
from hybridwebp.picture.reading import read_picture
from tests.picture.containers import avif, box, heic, jxl, with_properties
from tests.picture.stripes import STRIPES, distance, quantised, shown, stripes_in
from tests.picture.test_files import STORED, UPRIGHT
from tests.support import pictures
from tests.support.picture_files import DISPLAY_P3, grey_ink_profile, opened, png, saved, tiff

Tag = ExifTags.Base
NOISE = np.random.default_rng(1).random((16, 24, 4))
NOISE[0, :2] = [[0], [1]]
TUPLE_TYPES = {1: "GRAYSCALE", 2: "GRAYSCALE_ALPHA", 3: "RGB", 4: "RGB_ALPHA"}


def big_endian(samples):
    return samples.astype(samples.dtype.newbyteorder(">")).tobytes()


def pam(samples, bits, kind=None):
    height, width, channels = samples.shape
    header = f"P7\n# {'#' * 50}\nWIDTH {width}\nHEIGHT {height}\nDEPTH {channels}\n\n"
    header += f"MAXVAL {2**bits - 1}\nTUPLTYPE {kind or TUPLE_TYPES[channels]}\nENDHDR\n"
    return header.encode() + big_endian(samples)


def pnm(samples, bits):
    height, width, channels = samples.shape
    header = f"{'P6' if channels == 3 else 'P5'} {width} {height} {2**bits - 1}\n"
    return header.encode() + big_endian(samples)


def any_tiff(samples, alpha="unassalpha", **settings):
    channels = samples.shape[2]
    extras = {"extrasamples": [alpha]} if channels in (2, 4) else {}
    kind = "rgb" if channels > 2 else "minisblack"
    return tiff(samples.squeeze(), photometric=kind, **extras, **settings)


def jp2(samples, bits, **settings):
    return bytes(imagecodecs.jpeg2k_encode(samples.squeeze(), bitspersample=bits, **settings))


def scaled_jxl(samples, bits):
    wide = quantised(samples / (2**bits - 1), 8 * samples.itemsize)
    return jxl(
        wide, bits_per_sample=bits, **({"alpha_bits": bits} if wide.shape[2] % 2 == 0 else {})
    )


def lossless_jpeg(samples, bits):
    return bytes(imagecodecs.jpeg8_encode(samples.squeeze(), lossless=True, bitspersample=bits))


def deflated_tiff(samples, _):
    return any_tiff(samples, byteorder=">", compression="zlib", predictor=True, bigtiff=True)


EVERY = (1, 2, 3, 4)
# Each writer, with the depths and the numbers of channels that it is tried at.
WRITERS = {
    "PNG": (png, (8, 16), EVERY),
    "TIFF": (deflated_tiff, (8, 16), EVERY),
    "PAM": (pam, (1, 8, 10, 16), EVERY),
    "PNM": (pnm, (4, 8, 12, 16), (1, 3)),
    "JP2": (jp2, (4, 8, 12, 16), EVERY),
    "J2K": (lambda samples, bits: jp2(samples, bits, codecformat="j2k"), (10,), (1, 3)),
    "JPEG XL": (scaled_jxl, (4, 8, 10, 16), EVERY),
    "JPEG": (lossless_jpeg, (12, 16), (1,)),
    "AVIF": (avif, (8, 10, 12), (3, 4)),
    "HEIC": (heic, (8, 10, 12), (3,)),
}


@pytest.mark.parametrize(
    ("name", "bits", "channels"),
    [
        (name, bits, count)
        for name, (_, depths, counts) in WRITERS.items()
        for bits in depths
        for count in counts
    ],
)
def test_every_sample_is_read_exactly(name, bits, channels):
    samples = quantised(NOISE[..., :channels], bits)
    picture = read_picture(WRITERS[name][0](samples, bits), lossless=True)
    assert (picture.depth, picture.cicp, picture.notes) == (8 if bits <= 8 else 16, None, ())
    found = np.atleast_3d(picture.pixels) / (2**picture.depth - 1)
    assert np.array_equal(quantised(found, bits), samples)
    assert (found.min(), found.max()) == (0, 1)


@pytest.mark.parametrize("name", ["PNG", "TIFF", "PNM", "JP2", "AVIF"])
def test_an_unloaded_image_is_read_from_its_stream_and_never_by_name(name, tmp_path):
    write, depths, _ = WRITERS[name]
    write = (lambda samples, _: any_tiff(samples)) if name == "TIFF" else write
    data, other = (
        write(quantised(each[..., :3], depths[-1]), depths[-1]) for each in (NOISE, 1 - NOISE)
    )
    (path := tmp_path / "picture").write_bytes(data)
    (tmp_path / "other").write_bytes(other)
    with Image.open(path) as image:
        (tmp_path / "other").replace(path)
        for given in (image, image, opened(data)):
            assert np.array_equal(prepare(given).deep, read_picture(data).deep)
        image.load()
        for given in (image, pickle.loads(pickle.dumps(image))):
            assert prepare(given).pixels.tobytes() == opened(data).tobytes()


@pytest.mark.parametrize(
    "data", [avif(stripes_in(9, 1, 10), 10), any_tiff(stripes_in(1, 13, 16))], ids=["AVIF", "TIFF"]
)
def test_a_lossless_save_refuses_what_pillow_may_have_cut(data):
    (image := opened(data)).load()
    with pytest.raises(PictureError, match="cut them to 8 bits"):
        prepare_current_frame(image, {}, Wishes(lossless=True))
    assert prepare_current_frame(image.copy(), {}, Wishes(lossless=True)).depth == 8


def test_what_the_caller_did_to_an_image_counts():
    data = png(stripes_in(12, 13, 16), 16, cICP=bytes((12, 13, 0, 1)))
    drawn, relabelled, keyed = opened(data), opened(data), opened(png(STRIPES))
    drawn.putpixel((0, 0), (1, 2, 3))
    relabelled.info |= {"icc_profile": DISPLAY_P3, "xmp": b"<x/>", "dpi": (9, 8)}
    keyed.info["transparency"] = (255, 255, 255)
    assert (prepare(drawn).image.getpixel((0, 0)), prepare(keyed).mode) == ((1, 2, 3), "RGBA")
    picture = prepare(relabelled, metadata="all")
    assert (picture.cicp, picture.metadata) == (None, {"icc_profile": DISPLAY_P3, "xmp": b"<x/>"})
    assert (picture.depth, picture.dpi) == (16, (9, 8))
    drafted, turned = (opened(saved(Image.fromarray(STRIPES), "JPEG")) for _ in range(2))
    drafted.draft(None, (24, 8))
    turned.getexif()[Tag.Orientation] = 6
    assert (prepare(drafted).size, prepare(turned).size) == ((24, 8), (16, 48))


def test_an_image_outlives_its_file(tmp_path):
    path = tmp_path / "picture.png"
    path.write_bytes(data := png(stripes_in(1, 13, 16), 16))
    with Image.open(path) as image:
        image.load()
    path.write_bytes(data[:60])
    assert distance(prepare(image).image, STRIPES) == 0
    path.unlink()
    assert distance(prepare(image).image, STRIPES) == 0


@pytest.mark.parametrize("compression", [None, "zlib", "lzw"])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("kind", ["i1", "i2", "i4", "u4", "f2", "f4", "f8"])
def test_tiff_of_any_sign_and_byte_order(kind, order, compression):
    ramp = np.arange(256).reshape(16, 16)
    low, high = (0, 1) if "f" in kind else (np.iinfo(kind).min, np.iinfo(kind).max)
    samples = (low + ramp * (high - low) / 255).astype(kind)
    assert (
        distance(read_picture(tiff(samples, byteorder=order, compression=compression)).image, ramp)
        == 0
    )


@pytest.mark.parametrize(("kind", "bits"), [("i1", 8), ("i2", 12)])
def test_signed_jpeg_2000(kind, bits):
    samples = (stripes_in(1, 13, bits).astype(int) - 2 ** (bits - 1)).astype(kind)
    assert distance(read_picture(jp2(samples, bits)).image, STRIPES) == 0


@pytest.mark.parametrize("bits", [8, 12])
def test_jpeg_2000_keeps_its_profile(bits):
    data = jp2(stripes_in(12, 13, bits), bits)
    start, colour = data.index(b"jp2h") - 4, data.index(b"colr") - 4
    header = box(b"jp2h", data[start + 8 : colour] + box(b"colr", b"\2\0\0" + DISPLAY_P3))
    picture = read_picture(data[:start] + header + data[colour + 15 :])
    assert picture.metadata == {"icc_profile": DISPLAY_P3}
    assert distance(shown(picture), STRIPES) <= 2


@pytest.mark.parametrize(("order", "scale"), [("<", -1), (">", 1)])
@pytest.mark.parametrize(("magic", "channels"), [("Pf", 1), ("PF", 3)])
def test_pfm_runs_upwards(magic, channels, order, scale):
    expected = UPRIGHT[..., :channels]
    data = (
        f"{magic}\n48 32\n{scale:.1f}\n".encode()
        + (expected[::-1] / 255).astype(order + "f4").tobytes()
    )
    assert distance(np.atleast_3d(read_picture(data).image), expected) == 0


def test_plain_netpbm_of_12_bits():
    assert list(read_picture(b"P3 1 1 4095\n4095 0 2047\n").image.tobytes()) == [255, 0, 127]


def test_jpeg_of_12_bits():
    data = imagecodecs.jpeg8_encode(stripes_in(1, 13, 12), 100, bitspersample=12, subsampling="444")
    assert distance(read_picture(bytes(data)).image, STRIPES) <= 1


@pytest.mark.parametrize(
    ("profile", "expected"),
    [(None, (0, 255, 255)), (grey_ink_profile(), (0, 0, 0))],
    ids=["plain", "icc"],
)
def test_deep_cmyk(profile, expected):
    inks = np.array([[(65535, 0, 0, 0), (0, 0, 0, 0)]], "u2")
    picture = read_picture(tiff(inks, photometric="separated", iccprofile=profile))
    assert picture.metadata == {}
    assert distance(picture.image, [[expected, (255, 255, 255)]]) <= 1


def premultiplied(bits, colours=3):
    straight = np.dstack([STRIPES[..., :colours] / 255, np.full(STRIPES.shape[:2], 0.6)])
    return quantised(np.dstack([straight[..., :-1] * 0.6, straight[..., -1]]), bits)


PREMULTIPLIED = {
    "TIFF": lambda bits, colours: any_tiff(premultiplied(bits, colours), "assocalpha"),
    "JPEG XL": lambda bits, colours: jxl(premultiplied(bits, colours), alpha_premultiplied=1),
}


@pytest.mark.parametrize("colours", [1, 3])
@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("name", PREMULTIPLIED)
def test_premultiplied_alpha(name, bits, colours):
    found = np.asarray(read_picture(PREMULTIPLIED[name](bits, colours)).image)
    assert distance(found[..., :-1], STRIPES[..., :colours]) <= (bits == 8)
    assert set(found[..., -1].flat) == {153}


def test_premultiplied_alpha_in_avif_and_heic():
    straight = np.dstack([STRIPES, np.full(STRIPES.shape[:2], 153, "u1")])
    settings = {"quality": 100, "subsampling": "4:4:4", "speed": 10, "alpha_premultiplied": True}
    for data in (
        saved(Image.fromarray(straight), "AVIF", **settings),
        heic(premultiplied(8), mode="RGBa"),
    ):
        assert distance(read_picture(data).image, straight) <= 3


def exif_of(orientation):
    exif = Image.Exif()
    exif.update({Tag.Orientation: orientation, Tag.Make: "Acme"})
    return exif.tobytes()[6:]


TURNED = {
    "PNG": lambda samples, turn: png(samples.astype("u2") * 257, 16, late={"eXIf": exif_of(turn)}),
    "TIFF": lambda samples, turn: tiff(
        samples.astype("u2") * 257,
        extratags=[(Tag.Orientation, "H", 1, turn), (Tag.Make, "s", 0, "Acme")],
    ),
    "AVIF": lambda samples, turn: saved(
        Image.fromarray(samples),
        "AVIF",
        exif=exif_of(turn),
        quality=100,
        subsampling="4:4:4",
        speed=10,
    ),
    "HEIC": lambda samples, turn: heic(samples, exif=b"Exif\0\0" + exif_of(turn)),
    "JPEG XL": lambda samples, turn: jxl(
        samples, orientation=turn, boxes=box(b"Exif", bytes(4) + exif_of(turn))
    ),
}


@pytest.mark.parametrize("orientation", STORED)
@pytest.mark.parametrize("name", TURNED)
def test_orientation_is_applied_once(name, orientation):
    picture = read_picture(TURNED[name](STORED[orientation], orientation), metadata="all")
    assert distance(picture.image, UPRIGHT) <= 2
    exif = picture.image.getexif()
    assert (exif[Tag.Make], exif.get(Tag.Orientation, 1)) == ("Acme", 1)


@pytest.mark.parametrize("bits", [8, 10])
@pytest.mark.parametrize("write", [avif, heic])
def test_the_clean_aperture_comes_before_the_turn(write, bits):
    noise = np.random.default_rng(2).random((64, 64, 3))
    aperture = box(b"clap", struct.pack(">4IiIiI", 32, 1, 40, 2, -6, 1, 8, 2))
    data = with_properties(write(quantised(noise, bits), bits), aperture, box(b"irot", b"\1"))
    assert distance(read_picture(data).image, np.rot90(quantised(noise[26:46, 10:42], 8))) <= 1


def test_a_clean_aperture_outside_the_picture_is_refused():
    aperture = box(b"clap", struct.pack(">4IiIiI", 32, 1, 16, 1, 20, 1, 0, 1))
    with pytest.raises(PictureError, match="clean aperture"):
        read_picture(with_properties(avif(STRIPES), aperture))


FRAMES = np.stack([STRIPES, STRIPES[:, ::-1], 255 - STRIPES])
SEVERAL = {
    "JPEG XL": lambda: bytes(imagecodecs.jpegxl_encode(FRAMES, lossless=True, effort=1)),
    "AVIF": lambda: avif(quantised(FRAMES / 255, 10), 10),
    "TIFF": lambda: tiff(FRAMES.astype("u2") * 257, photometric="rgb"),
    "PPM": lambda: b"".join(pnm(frame, 8) for frame in FRAMES),
    "PAM": lambda: b"".join(pam(frame, 8) for frame in FRAMES),
}


@pytest.mark.parametrize("name", SEVERAL)
def test_several_frames_need_a_choice(name):
    data = SEVERAL[name]()
    if name == "AVIF":
        whole = read_picture(data).animation
        assert [distance(as_image(whole.at(i)), FRAMES[i]) for i in range(whole.count)] == [0] * 3
    else:
        with pytest.raises(PictureError, match=r"3 frames.*--frame N"):
            read_picture(data)
    for index, frame in enumerate(FRAMES):
        assert distance(read_picture(data, index).image, frame) == 0


def under_a_thumbnail(samples, **settings):
    with tifffile.TiffWriter(buffer := io.BytesIO()) as writer:
        upside_down = [(Tag.Orientation, "H", 1, 3)]
        writer.write(STRIPES[::4, ::4], subfiletype=1, subifds=1, extratags=upside_down)
        writer.write(samples, **settings)
    return buffer.getvalue()


PALETTE = np.zeros((3, 256), "u2")
PALETTE[:, :3] = STRIPES[0, ::16].T * np.uint16(257)


@pytest.mark.parametrize(
    ("samples", "settings"),
    [
        (STRIPES, {}),
        (stripes_in(1, 13, 16), {"tile": (16, 16), "compression": "lzw"}),
        (
            STRIPES,
            {"compression": "jpeg", "subsampling": (1, 1), "compressionargs": {"level": 100}},
        ),
        (np.tile(np.arange(48, dtype="u1") // 16, (16, 1)), {"colormap": PALETTE}),
    ],
)
def test_the_picture_is_found_under_its_thumbnail(samples, settings):
    data = under_a_thumbnail(samples, **settings)
    for picture in (read_picture(data), prepare(opened(data))):
        assert distance(picture.image, STRIPES[:, ::-1]) <= 2


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (under_a_thumbnail(np.zeros((32, 96), "u2"), photometric="cfa"), "sensor data"),
        (tiff(np.zeros((8, 8, 3), "u2"), photometric="linear_raw"), "sensor data"),
        (b"II*\0\x10\0\0\0CR\2\0" + bytes(50), "sensor data"),
        (b"FUJIFILMCCD-RAW 0201", "sensor data"),
        (tiff(np.zeros((8, 8, 3), "u2"), photometric="cielab"), "CIELAB"),
        (pam(np.zeros((2, 2, 6), "u1"), 8, "SPECTRUM"), "6 channels"),
        (b"P7" + b"\n" * 99, "no end"),
        (b"P6 16000 16000 65535\n", "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_rightly_is_refused_by_name(data, cause):
    with pytest.raises(PictureError, match=cause):
        read_picture(data)


JPEG_KINDS = [{}, {"progressive": True}, {"restart_marker_rows": 1}, {"optimize": True}]


@pytest.mark.parametrize("settings", JPEG_KINDS, ids=str)
def test_a_jpeg_may_lack_its_end_marker_but_no_pixels(settings):
    data = saved(pictures.photo(32, 32), "JPEG", quality=90, **settings)
    whole = opened(data).tobytes()
    for ending in (data[:-2], data[:-1], data + b"trailer"):
        assert read_picture(ending).image.tobytes() == whole
        assert prepare(opened(ending)).image.tobytes() == whole
    markers = [
        place for place in range(data.index(b"\xff\xda"), len(data) - 4) if data[place] == 255
    ]
    for size in (*markers, *range(len(data) - 40, len(data) - 4, 3)):
        with pytest.raises(PictureError, match="truncated"):
            read_picture(data[:size])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", WRITERS)
def test_a_deep_file_that_is_cut_or_damaged_gives_a_picture_error_at_worst(name):
    write, depths, counts = WRITERS[name]
    whole, generator = (
        write(quantised(NOISE[..., : counts[-1]], depths[-1]), depths[-1]),
        random.Random(1),
    )
    for share in (0.05, 0.5, 0.9):
        with pytest.raises(PictureError):
            read_picture(whole[: int(share * len(whole))])
    for _ in range(15):
        data = bytearray(whole)
        data[generator.randrange(200)] ^= 1 << generator.randrange(8)
        try:
            mode = read_picture(bytes(data), metadata="all").mode
        except PictureError:
            continue
        assert mode in ("L", "LA", "RGB", "RGBA")

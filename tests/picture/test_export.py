"""Deep and tagged pictures in each output format."""

import io

import imagecodecs
import netpbmfile
import numpy as np
import pytest
import tifffile
from PIL import ExifTags, Image

from hybridwebp.picture.export import FORMATS, export
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.preparation import prepare
from hybridwebp.picture.reading import read_picture
from tests.picture.stripes import COLOURS, distance, pq, quantised, stripes_in
from tests.picture.test_formats import NOISE
from tests.support.picture_files import opened, shown_colour

Tag = ExifTags.Base
DECODERS = {
    "png": imagecodecs.png_decode,
    "tif": lambda data: tifffile.imread(io.BytesIO(data)),
    "pnm": lambda data: netpbmfile.imread(io.BytesIO(data)),
}


@pytest.mark.parametrize(
    ("suffix", "channels"),
    [
        (suffix, count)
        for suffix in DECODERS
        for count in ((1, 3) if suffix == "pnm" else (1, 2, 3, 4))
    ],
)
def test_16_bits_are_written(suffix, channels):
    samples = quantised(NOISE[..., :channels], 16)
    data, notes = export(Picture(samples), suffix)
    assert (distance(np.atleast_3d(DECODERS[suffix](data)), samples), notes) == (0, [])


def test_deep_netpbm_gets_the_channels_that_its_name_says():
    clear_red = np.array([[(65535, 0, 0, 32768)]], "u2")
    data, notes = export(Picture(clear_red), "ppm")
    assert DECODERS["pnm"](data).tolist() == [[[65535, 32767, 32767]]]
    assert "on white" in notes[0]
    assert DECODERS["pnm"](export(Picture(clear_red[..., :3]), "pgm")[0]).tolist() == [[19595]]
    assert DECODERS["pnm"](export(Picture(clear_red[..., 3:]), "ppm")[0]).tolist() == [
        [[32768] * 3]
    ]


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("suffix", sorted(FORMATS.keys() - {"pgm"}))
def test_a_tagged_picture_looks_right_to_a_viewer_that_knows_only_profiles(suffix, bits):
    red = stripes_in(9, 1, bits)[:, :16]
    data, notes = export(prepare(red, cicp=(9, 1), depth=bits), suffix)
    assert shown_colour(opened(data)) == pytest.approx(COLOURS[0], abs=5)
    is_rounded = bits == 16 and not FORMATS[suffix].holds_depth
    assert ["only 8 bits" in note for note in notes] == [True] * is_rounded


@pytest.mark.parametrize("suffix", sorted(FORMATS))
def test_hdr_stays_hdr_or_is_tone_mapped(suffix):
    paper_white = np.full((16, 16, 3), quantised(pq(203), 16))
    data, notes = export(Picture(paper_white, cicp=(9, 16)), suffix)
    assert shown_colour(read_picture(data).image) == pytest.approx([214] * 3, abs=2)
    if FORMATS[suffix].family in ("png", "tiff"):
        back = read_picture(data)
        assert (back.cicp, distance(back.deep, paper_white), notes) == ((9, 16), 0, [])
        assert shown_colour(opened(data)) == pytest.approx([214] * 3, abs=2)
    else:
        assert "tone-mapped" in notes[0]


@pytest.mark.parametrize("bits", [8, 16])
def test_a_tag_goes_from_png_to_png(bits):
    data, _ = export(prepare(stripes_in(12, 13, bits), cicp=(12, 13), depth=bits), "png")
    assert data.index(b"cICP\x0c\x0d\0\1") < data.index(b"IDAT")
    assert read_picture(data).cicp == (12, 13)


@pytest.mark.parametrize("suffix", ["png", "tif"])
def test_exif_and_xmp_reach_a_deep_file(suffix):
    exif = Image.Exif()
    exif.update({Tag.Make: "Acme", ExifTags.IFD.Exif: {Tag.LensModel: "50 mm"}})
    samples = quantised(NOISE[..., :3], 16)
    data, notes = export(Picture(samples, {"exif": exif.tobytes()[6:], "xmp": b"<x/>"}), suffix)
    assert (distance(DECODERS[suffix](data), samples), notes) == (0, [])
    image = opened(data)
    assert (image.info["xmp"], image.getexif()[Tag.Make]) == (b"<x/>", "Acme")
    assert image.getexif().get_ifd(ExifTags.IFD.Exif) == {Tag.LensModel: "50 mm"}

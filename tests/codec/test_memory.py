"""Peak memory, and running out of it. Each measurement has a process of its own."""

import subprocess
import sys

import pytest
from PIL import Image

import hybridwebp
from tests.support import pictures

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

SIZE = 2400, 1600
PRELUDE = """
import pathlib, re, resource, sys
from PIL import Image
import hybridwebp

def status(key):
    text = pathlib.Path("/proc/self/status").read_text()
    return 1024 * int(re.search(key + r":\\s*(\\d+)", text)[1])

hybridwebp.decode(hybridwebp.encode(Image.radial_gradient("L").convert("RGB")))
path = pathlib.Path(sys.argv[1])
before = status("VmRSS")
"""


def printed(program, path):
    return subprocess.check_output([sys.executable, "-c", PRELUDE + program, path], text=True)


def growth(path, settings):
    program = f"""
Image.preinit()  # Pillow's own imports would count for two bytes a pixel.
before = status("VmRSS")
hybridwebp.encode(Image.open(path), {settings}, threads=2)
print(status("VmHWM") - before)
"""
    return int(printed(program, path))


@pytest.mark.parametrize(
    ("mode", "settings", "factor", "size"),
    [
        ("RGB", {"chroma": "420"}, 1, SIZE),
        ("RGBA", {"chroma": "420"}, 1, SIZE),
        ("RGBA", {"chroma": "420"}, 1, (1800, 1200)),
        ("RGB", {"chroma": "420", "sharp_yuv": True}, 1, SIZE),
        ("RGB", {"chroma": "444"}, 1.25, SIZE),
        ("RGB", {"lossless": True}, 1, SIZE),
    ],
    ids=str,
)
def test_a_pixel_takes_16_bytes_to_encode_and_10_to_decode(mode, settings, factor, size, tmp_path):
    def peak(program, path):
        grown = printed(program + '\nprint(status("VmHWM") - before)', path)
        return int(grown) / (size[0] * size[1])

    picture = pictures.photo(480, 320).resize(size)
    if mode == "RGBA":
        picture.putalpha(pictures.photo(256, 256, "camera").resize(size))
    picture.save(source := tmp_path / ("in.tga" if mode == "RGBA" else "in.ppm"))
    encoding = f"hybridwebp.encode(Image.open(path), method=0, threads=2, **{settings})"
    assert peak(f'path.with_suffix(".hwebp").write_bytes({encoding})', source) <= 16 * factor
    decoding = "hybridwebp.decode(path.read_bytes(), threads=2)"
    assert peak(decoding, source.with_suffix(".hwebp")) <= 10 * factor


def test_a_stored_jpeg_takes_12_bytes_a_pixel(tmp_path):
    pictures.photo(480, 320).resize(SIZE).save(
        path := tmp_path / "in.jpg", quality=95, subsampling=0
    )
    program = """
data = hybridwebp.encode(path, lossless=True, threads=2)
assert hybridwebp.decode_jpeg(data, threads=2) == path.read_bytes()
print(status("VmHWM") - before)
"""
    assert int(printed(program, path)) <= 12 * SIZE[0] * SIZE[1]


def test_a_small_photo_takes_16_bytes_a_pixel(tmp_path):
    pictures.photo(480, 320).resize((768, 512)).save(source := tmp_path / "in.ppm")
    assert growth(source, 'chroma="420"') <= 16 * 768 * 512


def test_a_tiny_lossless_photo_takes_16_bytes_a_pixel(tmp_path):
    pictures.photo(384, 288).save(source := tmp_path / "in.ppm")
    assert growth(source, "lossless=True") <= 16 * 384 * 288


def test_an_image_is_encoded_whatever_pillows_limit(monkeypatch):
    image = pictures.photo(200, 100)
    expected = hybridwebp.encode(image, method=0)
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 10)
    assert hybridwebp.encode(image, method=0) == expected


NO_PHOTOS = {
    "16 colours": lambda: pictures.text(*SIZE).quantize(16),
    "256 colours": lambda: pictures.text(*SIZE).quantize(256),
    "ramp": lambda: Image.linear_gradient("L").rotate(90).resize(SIZE),
}


@pytest.mark.parametrize("name", NO_PHOTOS)
def test_a_lossless_drawing_takes_16_bytes_a_pixel(name, tmp_path):
    NO_PHOTOS[name]().convert("RGB").save(source := tmp_path / "in.ppm")
    program = "hybridwebp.encode(Image.open(path), lossless=True, threads=2)"
    grown = printed(program + '\nprint(status("VmHWM") - before)', source)
    assert int(grown) <= 16 * SIZE[0] * SIZE[1]


def test_a_lack_of_memory_is_never_called_damage(tmp_path):
    # Alpha of many levels takes libwebp more memory than the colour took before it.
    alpha = pictures.photo(256, 256, "camera").resize((2048, 2048))
    image = Image.merge("LA", (alpha.point(lambda _: 9), alpha))
    (path := tmp_path / "in.hwebp").write_bytes(hybridwebp.encode(image, profile="paper", method=0))
    program = """
data, most = path.read_bytes(), resource.getrlimit(resource.RLIMIT_AS)[1]
for room in range(0, 60 << 20, 3 << 20):
    resource.setrlimit(resource.RLIMIT_AS, (status("VmSize") + room, most))
    try:
        outcome = hybridwebp.decode(data, threads=1).mode
    except MemoryError:
        outcome = "MemoryError"
    resource.setrlimit(resource.RLIMIT_AS, (most, most))
    print(outcome)
"""
    assert set(printed(program, path).split()) == {"MemoryError", "LA"}


def test_memory_does_not_grow_with_the_frames(tmp_path):
    program = """
from hybridwebp.cli import main
back = str(path.with_suffix(".png"))
def marked(index):
    frame = Image.new("RGB", (1024, 1024))
    frame.putpixel((index, 0), 255)
    return frame
frames = map(marked, range(int(path.stem)))
path.write_bytes(hybridwebp.encode(frames, lossless=True))
main(["decode", str(path), back], standalone_mode=False)
main(["encode", back, "--lossless", "--overwrite"], standalone_mode=False)
print(status("VmHWM"))
"""
    few, many = (int(printed(program, tmp_path / f"{count}.hwebp")) for count in (4, 24))
    assert many - few < 3 * 1024 * 1024  # One frame's samples.


def test_memory_does_not_grow_with_small_frames(tmp_path):
    start = """
from hybridwebp.cli import main
back = str(path.with_suffix(".png"))
frames = (Image.new("RGB", (256, 256), (index, 0, 0)) for index in range(int(path.stem)))
"""
    for step in (
        "path.write_bytes(hybridwebp.encode(frames, lossless=True))",
        'main(["decode", str(path), back], standalone_mode=False)',
        'main(["encode", back, "--lossless", "--overwrite"], standalone_mode=False)',
    ):
        program = f'{start}{step}\nprint(status("VmHWM"))'
        few, many = (int(printed(program, tmp_path / f"{count}.hwebp")) for count in (4, 64))
        assert many - few < 60 * 256 * 256, step  # A third of the further frames' samples.


def test_memory_does_not_grow_with_lossy_frames(tmp_path):
    program = """
frames = (Image.new("RGB", (256, 256), (index, 0, 0)) for index in range(int(path.stem)))
assert sum(1 for _ in hybridwebp.decode_frames(hybridwebp.encode(frames, chroma="420", method=0)))
print(status("VmHWM"))
"""
    # The fewer already fill the encoder's look ahead.
    few, many = (int(printed(program, tmp_path / f"{count}.hwebp")) for count in (20, 80))
    assert many - few < 60 * 256 * 256

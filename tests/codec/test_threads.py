"""encode and decode work wherever a program may call them."""

import platform
import subprocess
import sys
import threading

import pytest

import hybridwebp
from build_support import ROOT
from hybridwebp.codec import workers
from tests.support import pictures

PROGRAM = """
import os, resource, sys, threading
from PIL import Image
import hybridwebp

image = Image.radial_gradient("L").resize((1200, 900))  # Too large to count as quick.
image = Image.merge("RGB", (image, image.rotate(9), image.rotate(30)))

def round_trip(threads=4):
    data = hybridwebp.encode(image, method=0, threads=threads)
    return data, hybridwebp.decode(data, threads=threads).tobytes()

def check():
    print(round_trip() == round_trip(1), flush=True)
"""
PLACES = {
    "a thread that outlives the main one": """
threading.Thread(target=lambda: (threading.main_thread().join(), check())).start()
""",
    "an exit handler": "import atexit; atexit.register(check)",
    "a forked child": """
round_trip()
if os.fork() == 0:
    check()
    os._exit(0)
os.wait()
""",
    "a process with no room for a thread": """
hybridwebp.decode(hybridwebp.encode(image.resize((99, 99))))
def refuse(*_):
    raise RuntimeError("can't start new thread")
threading.Thread.start = refuse
resource.setrlimit(resource.RLIMIT_NPROC, (1, 1))
if os.getuid() == 0:  # The limit does not bind root.
    os.setuid(65534)
check()
""",
}


@pytest.mark.skipif(sys.platform != "linux", reason="relies on fork and Linux's limits")
@pytest.mark.parametrize("place", PLACES)
def test_a_large_picture_round_trips_in(place):
    command = [sys.executable, "-c", PROGRAM + PLACES[place]]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (result.stdout, result.stderr) == ("True\n", "")


@pytest.mark.parametrize(
    "settings",
    [
        {"method": 0},
        {"method": 6, "K": 0},
        {"chroma": "444", "tune": "psnr"},
        {"depth": 16},
        {"lossless": True},
    ],
    ids=str,
)
def test_threads_change_neither_bytes_nor_pixels(settings):
    image = pictures.photo(200, 450)
    (data,) = {hybridwebp.encode(image, threads=threads, **settings) for threads in (1, 2, 7)}
    assert len({hybridwebp.decode_array(data, threads=each).tobytes() for each in (1, 2, 7)}) == 1


@pytest.mark.parametrize("settings", [{}, {"lossless": True}, {"profile": "paper"}], ids=str)
def test_a_cancelled_job_stops_in_every_coder(settings, monkeypatch):
    image = pictures.photo(200, 450)
    data = hybridwebp.encode(image, **settings)
    for module in ("decoder", "picture_encoder"):
        monkeypatch.setattr(
            f"hybridwebp.codec.{module}.interruptibly",
            lambda job, call, _: (job.cancel(), call()),
        )
    for call in (lambda: hybridwebp.encode(image, **settings), lambda: hybridwebp.decode(data)):
        with pytest.raises(hybridwebp.HybridWebPError, match="cancelled"):
            call()


def test_an_error_comes_back_from_the_waiting_thread(monkeypatch):
    monkeypatch.setattr(workers, "QUICK_PIXELS", 0)
    data, before = hybridwebp.encode(pictures.photo()), threading.active_count()
    monkeypatch.setattr("hybridwebp.native.binding.Decoding.decode", lambda *_: bytes(1 << 62))
    with pytest.raises(MemoryError):
        hybridwebp.decode(data)
    assert threading.active_count() == before


SMALL_STACK = """
import io
import threading
import hybridwebp
from hybridwebp.codec.block_trace import trace_blocks
from tests.checks.conformance_set import FOLDER
from tests.support import jpegs, pictures

translucent = pictures.photo(130, 129).convert("RGBA")
translucent.putalpha(pictures.text(130, 129).convert("L"))
SETTINGS = [
    {"method": 6, "quality": 95, "K": 0},
    {"chroma": "420", "sharp_yuv": True, "alpha_quality": 50},
    {"psnr": 30, "method": 0},
    {"lossless": True, "method": 6},
    {"lossless": True, "K": 16},
    {"profile": "paper", "method": 6},
    {"profile": "paper", "solver": "lagrangian", "rho": 1, "crop": (0, 0, 48, 40)},
    {"engine": "python", "crop": (0, 0, 48, 40)},
]

def use_every_coder():
    for image in (translucent, pictures.text(), pictures.noise()):
        for settings in SETTINGS:
            hybridwebp.decode(hybridwebp.encode(image, threads=1, **settings), threads=1)
    for path in FOLDER.glob("*.hwebp"):
        hybridwebp.decode_array(path.read_bytes(), threads=1)
    for kind in ("wide", "progressive", "cmyk"):
        jpeg = io.BytesIO(jpegs.modelled()[kind])
        hybridwebp.decode(hybridwebp.encode(jpeg, lossless=True, threads=1), threads=1)
    trace_blocks(hybridwebp.encode(translucent, quality=95), at=(40, 40))
    print("done")

hybridwebp.encode(pictures.noise(), engine="python")  # Imports are not the codec's.
jpegs.modelled()
threading.stack_size(96 << 10)
threading.Thread(target=use_every_coder).start()
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="others may allow no stack so small")
def test_every_call_works_in_96_kb_of_stack():
    command = [sys.executable, "-c", SMALL_STACK]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stdout, result.stderr) == (0, "done\n", "")

"""Declares the cffi extension. setup.py adds the compiled codec to it."""

import re
from pathlib import Path

from cffi import FFI

API_HEADERS = (
    "include/hybridwebp.h",
    "include/hybridwebp_encode.h",
    "base/header.h",
    "base/job.h",
    "base/pixels.h",
    "base/encoder/buffer.h",
    "learner/learner.h",
    "format1/tiles.h",
    "legacy/legacy.h",
    "lossy/lossy.h",
    "lossy/tables.h",
    "lossy/encoder/encode.h",
    "lossy/encoder/log.h",
    "paper/encoder/tiles.h",
    "jpeg/jpeg.h",
    "jpeg/network.h",
    "jpeg/parts/parts.h",
    "jpeg/parts/encoder/split.h",
    "library/container.h",
    "library/decode.h",
    "library/decoder.h",
    "library/jpeg.h",
    "library/models.h",
    "library/encoder/container.h",
    "library/encoder/encoder.h",
    "research/trace.h",
    "research/jpeg_lessons.h",
    "research/lossless_training.h",
    "research/lossy_training.h",
)
# What cffi cannot read.
UNREADABLE = (
    r"^#ifdef __cplusplus$.*?^#endif$",
    r"^#[^\n]*",
    r"^HW_API ",
    r"^HW_INLINE [^{]*\{([^\n]*\}$|.*?^\}$)",
)


def declarations(header: str) -> str:
    text = Path("csrc", header).read_text()
    return re.sub("|".join(UNREADABLE), "", text, flags=re.MULTILINE | re.DOTALL)


builder = FFI()
for name in API_HEADERS:
    builder.cdef(declarations(name))
builder.cdef('extern "Python" int call_engine(void*, const HwEngineRequest*, float*);')
builder.cdef('extern "Python" HwStatus read_frame(void*, int, HwPixels*, int*);')
builder.cdef("void free(void*);")
builder.set_source(
    "hybridwebp.native._native",
    "".join(f'#include "{name}"\n' for name in API_HEADERS),
    include_dirs=["csrc", "csrc/include"],
    libraries=["m", "pthread"],
)

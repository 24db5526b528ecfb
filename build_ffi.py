"""Declares the cffi extension. setup.py adds the compiled codec to it."""

import re
from pathlib import Path

from cffi import FFI

API_HEADERS = (
    "include/hybridwebp.h",
    "include/hybridwebp_internal.h",
    "file/pixels.h",
    "file/decode.h",
    "file/tiles.h",
    "include/hybridwebp_encode.h",
    "graph/graph.h",
    "graph/encoder/encode.h",
    "legacy/graph.h",
    "lossless/encoder/encode.h",
    "include/hybridwebp_inspect.h",
    "learner/learner.h",
    "graph/tables.h",
    "include/hybridwebp_train.h",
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
builder.cdef('extern "Python" int read_bands(void*, void*);')
builder.set_source(
    "hybridwebp.native._native",
    "".join(f'#include "{name}"\n' for name in API_HEADERS),
    include_dirs=["csrc", "csrc/include"],
    libraries=["m", "pthread"],
)

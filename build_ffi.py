"""Declares the cffi extension. setup.py adds the compiled codec to it."""

import re
from pathlib import Path

from cffi import FFI

API_HEADERS = (
    "include/hybridwebp.h",
    "include/hybridwebp_encode.h",
    "legacy/training.h",
    "include/hybridwebp_inspect.h",
    "learner/learner.h",
    "legacy/tables.h",
)


def declarations(header: str) -> str:
    """The header without its preprocessor lines, which cffi cannot read."""
    return re.sub(r"^#.*$", "", Path("csrc", header).read_text(), flags=re.MULTILINE)


builder = FFI()
for name in API_HEADERS:
    builder.cdef(declarations(name))
builder.cdef('extern "Python" int call_engine(void*, const HwEngineRequest*, float*);')
builder.set_source(
    "hybridwebp.native._native",
    "".join(f'#include "{name}"\n' for name in API_HEADERS),
    include_dirs=["csrc", "csrc/include"],
    libraries=["m", "pthread"],
)

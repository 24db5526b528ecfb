"""Declares the cffi extension, hybridwebp._native. setup.py adds the compiled codec to it."""

import re
from pathlib import Path

from cffi import FFI

API_HEADERS = ("hybridwebp.h", "learner/learner.h", "graph/tables.h")


def declarations(header: str) -> str:
    """The header without its preprocessor lines, which cffi cannot read."""
    return re.sub(r"^#.*$", "", Path("csrc", header).read_text(), flags=re.MULTILINE)


builder = FFI()
for name in API_HEADERS:
    builder.cdef(declarations(name))
builder.cdef('extern "Python" int call_engine(void*, const HwEngineRequest*, float*);')
builder.set_source(
    "hybridwebp._native",
    "".join(f'#include "{name}"\n' for name in API_HEADERS),
    include_dirs=["csrc"],
    libraries=["m", "pthread"],
)

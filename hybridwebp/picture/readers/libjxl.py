"""The few calls that decode JPEG XL, in the copy of libjxl that imagecodecs has loaded.

imagecodecs' own function gives samples alone: not their colour space, nor whether alpha is
premultiplied. The names and layouts here are those of jxl/decode.h, from version 0.9 on.
"""

import ctypes
import importlib
from ctypes import byref, c_double, c_int32, c_size_t, c_uint32, c_void_p
from enum import IntEnum
from functools import cache
from typing import Any, Self

import numpy as np

from hybridwebp.errors import PictureError
from hybridwebp.picture.arrays import Samples
from hybridwebp.picture.limits import check_metadata, damaged

LEAST_VERSION = 9000
DATA_TYPES = {"float32": 0, "uint8": 2, "uint16": 3}
ORIGINAL_COLOUR, DECODED_COLOUR = 0, 1


class Event(IntEnum):
    SUCCESS = 0
    NEED_IMAGE_OUT_BUFFER = 5
    BASIC_INFO = 0x40
    COLOR_ENCODING = 0x100
    FRAME = 0x400
    FULL_IMAGE = 0x1000


def _numbers(names: str) -> list[tuple[str, Any]]:
    return [(name, c_uint32) for name in names.split()]


class BasicInfo(ctypes.Structure):
    _fields_ = (
        *_numbers("have_container xsize ysize bits_per_sample exponent_bits_per_sample"),
        ("tone_mapping", c_uint32 * 4),
        *_numbers("uses_original_profile have_preview have_animation orientation"),
        *_numbers("num_color_channels num_extra_channels"),
        *_numbers("alpha_bits alpha_exponent_bits alpha_premultiplied"),
        ("rest", c_uint32 * 33),
    )


class ColorEncoding(ctypes.Structure):
    _fields_ = (
        *_numbers("color_space white_point"),
        ("white_point_xy", c_double * 2),
        ("primaries", c_uint32),
        ("primaries_xy", c_double * 6),
        ("transfer_function", c_uint32),
        ("gamma", c_double),
        ("rendering_intent", c_uint32),
    )


class PixelFormat(ctypes.Structure):
    _fields_ = (*_numbers("num_channels data_type endianness"), ("align", c_size_t))


class CmsInterface(ctypes.Structure):
    _fields_ = (("pointers", c_void_p * 8),)


@cache
def library() -> ctypes.CDLL:
    """Looking a name up in a library also searches those that it links to."""
    jxl = ctypes.CDLL(importlib.import_module("imagecodecs._jpegxl").__file__)
    if not hasattr(jxl, "JxlGetDefaultCms") or jxl.JxlDecoderVersion() < LEAST_VERSION:
        raise PictureError("reading JPEG XL needs imagecodecs with a shared libjxl 0.9 or later")
    jxl.JxlDecoderCreate.restype = c_void_p
    jxl.JxlGetDefaultCms.restype = ctypes.POINTER(CmsInterface)
    return jxl


class Decoder:
    """One pass over a file, which stops at the events that it is given."""

    def __init__(self, data: bytes, events: int) -> None:
        self._data, self._events = data, events  # libjxl reads the data in place.

    def __enter__(self) -> Self:
        self._handle = c_void_p(library().JxlDecoderCreate(None))
        if not self._handle:
            raise MemoryError
        self._call("SubscribeEvents", c_int32(self._events))
        self._call("SetInput", self._data, c_size_t(len(self._data)))
        self._call("CloseInput")
        return self

    def __exit__(self, *_: object) -> None:
        self._call("Destroy")

    def _call(self, name: str, *arguments: Any) -> int:
        return int(getattr(library(), f"JxlDecoder{name}")(self._handle, *arguments))

    def _require(self, name: str, *arguments: Any) -> None:
        if self._call(name, *arguments) != Event.SUCCESS:
            raise damaged(f"libjxl fails in {name}")

    def advance(self, *expected: Event) -> int:
        if (event := self._call("ProcessInput")) not in expected:
            raise damaged("its JPEG XL data cannot be decoded")
        return event

    def basic_info(self) -> BasicInfo:
        self._require("GetBasicInfo", byref(info := BasicInfo()))
        return info

    def encoding(self, target: int) -> ColorEncoding | None:
        """None if only a profile describes the colour space."""
        failed = self._call("GetColorAsEncodedProfile", target, byref(encoding := ColorEncoding()))
        return None if failed else encoding

    def profile(self, target: int) -> bytes:
        self._require("GetICCProfileSize", target, byref(size := c_size_t()))
        check_metadata(size.value)
        profile = ctypes.create_string_buffer(size.value)
        self._require("GetColorAsICCProfile", target, profile, size)
        return profile.raw

    def decode_to(self, profile: bytes) -> None:
        self._require("SetCms", library().JxlGetDefaultCms().contents)
        self._require("SetOutputColorProfile", None, profile, c_size_t(len(profile)))

    def skip_frames(self, count: int) -> None:
        self._call("SkipFrames", c_size_t(count))

    def frame(self, shape: tuple[int, int, int], dtype: str) -> Samples:
        """The next one, upright, with integers over the full range of their type."""
        samples, layout = np.empty(shape, dtype), PixelFormat(shape[2], DATA_TYPES[dtype])
        self.advance(Event.NEED_IMAGE_OUT_BUFFER)
        memory = (c_void_p(samples.ctypes.data), c_size_t(samples.nbytes))
        self._require("SetImageOutBuffer", byref(layout), *memory)
        self.advance(Event.FULL_IMAGE)
        return samples

"""What `containers.jxl` needs of the libjxl inside imagecodecs, as jxl/encode.h lays it out."""

import ctypes
import importlib
from ctypes import c_double, c_size_t, c_uint32

DATA_TYPES = {"float32": 0, "uint8": 2, "uint16": 3}


def _numbers(names):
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


def library():
    return ctypes.CDLL(importlib.import_module("imagecodecs._jpegxl").__file__)

"""BMP. Pillow knows only some layouts of its bits, and nothing of its colour space."""

import struct
from dataclasses import replace

from hybridwebp.picture.colour.profiles import rgb_profile
from hybridwebp.picture.limits import check_room, unsupported
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.frames import choose_frame
from hybridwebp.picture.readers.labels import Labels, resolution
from hybridwebp.picture.readers.source import Info, Source

FILE_HEADER, OS2_1, OS2_2, WITH_ALPHA, WITH_COLOUR = 14, 12, 64, 56, 108  # In bytes.
PLAIN, RUN_LENGTHS, BIT_FIELDS, ALPHA_BIT_FIELDS = 0, (1, 2), 3, 6
USUAL_MASKS = {16: (0x7C00, 0x3E0, 0x1F), 32: (0xFF0000, 0xFF00, 0xFF)}
D65, INCHES_IN_A_METRE = (0.3127, 0.3290), 39.3701


def _colour(data: bytes) -> Info:
    space, *ends, gamma, _, _ = struct.unpack_from("<4s9i3I", data, 70)
    if space == b"KNIL":
        raise unsupported("a BMP whose colour profile is in another file")
    if space == b"DEBM":
        start, size = struct.unpack_from("<2I", data, 126)
        return {"icc_profile": data[FILE_HEADER + start :][:size] or b"?"}
    primaries = [ends[start : start + 3] for start in (0, 3, 6)]
    if any(space) or not gamma or min(map(sum, primaries)) <= 0:
        return {}  # It is sRGB, or the writer has left the figures out.
    chromaticity = (*D65, *(part / sum(xyz) for xyz in primaries for part in xyz[:2]))
    return {"icc_profile": rgb_profile("BMP calibration", (gamma / 65536,), chromaticity)}


def _read_bit_fields(data: bytes, masks: list[int], info: Info) -> Source:
    import numpy as np

    from hybridwebp.picture.readers.samples import source_of, usual_layout

    start, width, height, bits, *density = struct.unpack_from("<10xI4x2i2xH8x2i", data)
    check_room(width, abs(height))
    row_words = (width * bits + 31) // 32 * 32 // bits
    words = np.frombuffer(data, f"<u{bits // 8}", row_words * abs(height), start)
    words = words.reshape(-1, row_words)[:: -1 if height > 0 else 1, :width]
    if not (words & masks[3]).any():  # As in browsers, alpha that hides everything is unused.
        masks = masks[:3]
    kind = np.iinfo("u2" if max(mask.bit_count() for mask in masks) > 8 else "u1")
    samples = np.empty((*words.shape, len(masks)), kind.dtype)
    for channel, mask in enumerate(masks):
        samples[..., channel] = (words & mask).astype("u8") * kind.max // (mask or 1)
    dpi = resolution(per_metre / INCHES_IN_A_METRE for per_metre in density)
    return source_of(samples, usual_layout(samples, kind.max), Labels(info, 1, dpi))


def read(data: bytes, frame: int | None) -> Source:
    header, bits, method, *masks = struct.unpack_from("<14xI10xHI20x4I", data[:70].ljust(70))
    if header == OS2_1:
        return pillow.read(data, frame)
    info = _colour(data) if header >= WITH_COLOUR else {}
    if method != ALPHA_BIT_FIELDS and (header < WITH_ALPHA or header == OS2_2):
        masks[3] = 0
    has_fields = method in (BIT_FIELDS, ALPHA_BIT_FIELDS) and header != OS2_2
    if bits in USUAL_MASKS and (has_fields or (method == PLAIN and masks[3] >> bits - 1 == 1)):
        choose_frame(1, frame)
        colours = masks[:3] if has_fields and any(masks[:3]) else USUAL_MASKS[bits]
        return _read_bit_fields(data, [*colours, masks[3]], info)
    is_known = method in (PLAIN, *RUN_LENGTHS) or (has_fields and bits == 24)
    if header < 40 or bits not in (1, 4, 8, 16, 24, 32) or not is_known:
        raise unsupported(f"this kind of BMP (header {header}, {bits} bits, compression {method})")
    source = pillow.read(data, frame)
    return replace(source, info=source.info | info)

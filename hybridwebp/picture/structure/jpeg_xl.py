"""The header of a JPEG XL codestream (ISO 18181-1), of which imagecodecs tells nothing."""

import struct
from typing import NamedTuple

from hybridwebp.picture.colour.cicp import BT709, DCI_P3, PRIMARIES, SRGB_TRANSFER
from hybridwebp.picture.limits import damaged

HEADER_BYTES = 1 << 14
RATIOS = (0, 1, 6 / 5, 4 / 3, 3 / 2, 16 / 9, 5 / 4, 2)
ALPHA, SPOT, BLACK, SENSOR = 0, 2, 4, 5  # Kinds of extra channel.
GREY, D65, CUSTOM = 1, 1, 2
WHITES = {D65: PRIMARIES[BT709][:2], 10: (1 / 3, 1 / 3), 11: PRIMARIES[DCI_P3][:2]}
# Two ways to write "floats of 32 bits", by the length of the field that they replace. With each
# goes so long a way to write "no extensions" that whole bytes are gained.
AS_FLOATS = {3: ("1111111101110", 1), 9: ("1001110", 5)}


class Channel(NamedTuple):
    kind: int = ALPHA
    bits: int = 8
    is_premultiplied: bool = False


class Header:
    bits, is_float, is_animated, is_xyb, nits = 8, False, False, True, 255.0
    has_profile, is_grey = False, False
    chromaticity, transfer, gamma = PRIMARIES[BT709], SRGB_TRANSFER, 0.0

    def __init__(self, codestream: bytes) -> None:
        self._codestream, self._position = codestream, 16
        self._text = "".join(f"{byte:08b}"[::-1] for byte in codestream[:HEADER_BYTES])
        self.size, self.extras = self._size(), list[Channel]()
        if self._take(1):  # Here and below: all is as by default.
            return
        if has_more := self._take(1):
            self._rarer_fields()
        start, (self.is_float, self.bits) = self._position, self._depth()
        self._depth_field = slice(start, self._position)
        self._take(1)
        self.extras = [self._channel() for _ in range(self._either(0, 1, (4, 2), (12, 1)))]
        self.is_xyb = bool(self._take(1))
        if not self._take(1):
            self._colour()
        if has_more and not self._take(1):
            (self.nits,) = struct.unpack("<e", self._take(16).to_bytes(2, "little"))
            self._take(33)

    @property
    def colours(self) -> int:
        return 1 if self.is_grey else 3

    @property
    def alpha(self) -> Channel | None:
        return next((first for first in self.extras[:1] if first.kind == ALPHA), None)

    def as_floats(self) -> bytes:
        """The codestream, declaring floats. With XYB, only the decoder's output changes."""
        (field, groups), text, old = (
            AS_FLOATS[len(self._text[self._depth_field])],
            self._text,
            self._depth_field,
        )
        no_extensions = "11" + "0" * 12 + "100000000" * groups + "0"
        text = (
            text[: old.start]
            + field
            + text[old.stop : self._position]
            + no_extensions
            + text[self._position + 2 :]
        )
        return (
            int(text[::-1], 2).to_bytes(len(text) // 8, "little") + self._codestream[HEADER_BYTES:]
        )

    def _take(self, count: int) -> int:
        start, self._position = self._position, self._position + count
        if self._position > len(self._text):
            raise damaged("its JPEG XL header has no end")
        return int("0" + self._text[start : self._position][::-1], 2)

    def _either(self, *forms: int | tuple[int, int]) -> int:
        """Two bits choose a constant, or so many more bits and an offset."""
        form = forms[self._take(2)]
        return form if isinstance(form, int) else self._take(form[0]) + form[1]

    def _enum(self) -> int:
        return self._either(0, 1, (4, 2), (6, 18))

    def _size(self, is_preview: bool = False) -> tuple[int, int]:
        def side() -> int:
            if is_preview and in_eights:
                return 8 * self._either(16, 32, (5, 1), (9, 33))
            if is_preview:
                return self._either((6, 1), (8, 65), (10, 321), (12, 1345))
            return (
                8 * self._take(5) + 8
                if in_eights
                else self._either((9, 1), (13, 1), (18, 1), (30, 1))
            )

        in_eights = self._take(1)
        height = side()
        return int(height * RATIOS[self._take(3)]) or side(), height

    def _rarer_fields(self) -> None:
        self._take(3)  # The orientation, which the decoder applies.
        for is_preview in (False, True):
            if self._take(1):
                self._size(is_preview)
        if self._take(1):
            self.is_animated = True
            self._either(100, 1000, (10, 1), (30, 1))
            self._either(1, 1001, (8, 1), (10, 1))
            self._either(0, (3, 0), (16, 0), (32, 0))
            self._take(1)

    def _depth(self) -> tuple[bool, int]:
        if not self._take(1):
            return False, self._either(8, 10, 12, (6, 1))
        bits, _exponent = self._either(32, 16, 24, (6, 1)), self._take(4)
        return True, bits

    def _channel(self) -> Channel:
        if self._take(1):
            return Channel()
        kind, (_, bits), _shift = self._enum(), self._depth(), self._either(0, 3, 4, (3, 1))
        self._take(8 * self._either(0, (4, 0), (5, 16), (10, 48)) + 64 * (kind == SPOT))
        if kind == SENSOR:
            self._either(1, (2, 0), (4, 3), (8, 19))
        return Channel(kind, bits, kind == ALPHA and bool(self._take(1)))

    def _coordinates(self, count: int) -> tuple[float, ...]:
        forms = ((19, 0), (19, 1 << 19), (20, 1 << 20), (21, 1 << 21))
        folded = [self._either(*forms) for _ in range(count)]
        return tuple((number >> 1 ^ -(number & 1)) / 1e6 for number in folded)

    def _colour(self) -> None:
        self.has_profile, self.is_grey = bool(self._take(1)), self._enum() == GREY
        if self.has_profile:
            return
        white = WHITES.get(self._enum()) or self._coordinates(2)
        primaries = BT709 if self.is_grey else self._enum()
        corners = self._coordinates(6) if primaries == CUSTOM else PRIMARIES[primaries][2:]
        self.chromaticity = (*white, *corners)
        if self._take(1):
            self.gamma = self._take(24) / 1e7
        else:
            self.transfer = self._enum()
        self._enum()

"""The section "The range code" of docs/format.md."""

from bisect import bisect_right

from .arithmetic import require


class RangeCode:
    def __init__(self, data):
        self.data, self.position = data + bytes(8), 8
        self.range, self.offset = 2**63, int.from_bytes(self.data[:8], "big")

    def read(self, starts, bits):
        """The last of `starts` is where the last symbol ends."""
        unit = self.range >> bits
        require(self.offset // unit < starts[-1], "a symbol fits")
        symbol = bisect_right(starts, self.offset // unit) - 1
        self.offset -= unit * int(starts[symbol])
        self.range = unit * int(starts[symbol + 1] - starts[symbol])
        if self.range < 2**31:
            word = self.data[self.position : self.position + 4]
            require(len(word) == 4, "the stream has bytes left")
            self.position += 4
            self.range <<= 32
            self.offset = self.offset << 32 | int.from_bytes(word, "big")
        return symbol

"""The sections "The skeleton" and "Putting the file together" of docs/jpeg-format.md."""

import re
from itertools import accumulate, count, product
from types import SimpleNamespace

import numpy as np

from .arithmetic import require
from .jpeg_blocks import ZIGZAG

MARKER = re.compile(rb"\xff[\xc0-\xcf\xd9-\xfe]")
ROWS, COLUMNS = np.transpose(ZIGZAG)


def segments(skeleton):
    """Yields each one's marker, its body and where it ends."""
    end = 0
    while (found := MARKER.search(skeleton, end)) and found[0][1] != 0xD9:
        length = int.from_bytes(skeleton[found.end() :][:2])
        if length < 2 or (end := found.end() + length) > len(skeleton):
            return
        yield found[0][1], skeleton[found.end() + 2 : end], end


def read_frame(body, later):
    lines = (each for marker, each, _ in later if marker == 0xDC and len(each) == 2)
    height, width = (
        int.from_bytes(body[1:3]) or int.from_bytes(next(lines)),
        int.from_bytes(body[3:5]),
    )
    fields = [body[6 + 3 * i :][:3] for i in range(body[5])]
    samplings = [divmod(each[1], 16) for each in fields] if body[5] > 1 else [(1, 1)]
    most_across, most_down = np.max(samplings, 0)
    frame = SimpleNamespace(
        columns=-(-width // (8 * most_across)), rows=-(-height // (8 * most_down)), scans=[]
    )
    frame.components = [
        SimpleNamespace(
            name=name,
            table=table,
            across=across,
            down=down,
            q=np.ones((8, 8), np.float32),
            own_columns=-(-width * across // (8 * most_across)),
            own_rows=-(-height * down // (8 * most_down)),
            blocks=np.zeros((frame.rows * down, frame.columns * across, 8, 8), int),
        )
        for (name, _, table), (across, down) in zip(fields, samplings, strict=True)
    ]
    return frame


def read_codes(body, codes):
    while body:
        table, symbols, code = {}, iter(body[17:]), 0
        for length, many in enumerate(body[1:17], 1):
            table |= {next(symbols): f"{code + i:0{length}b}" for i in range(many)}
            code = 2 * (code + many)
        codes[body[0]], body = table, bytes(symbols)


def read_steps(body, steps):
    while body:
        size = 2 if body[0] >> 4 else 1
        steps[body[0] % 16], body = np.frombuffer(body, f">u{size}", 64, 1), body[1 + 64 * size :]


def read_skeleton(skeleton):
    found, codes, steps, interval = list(segments(skeleton)), {}, {}, 0
    for index, (marker, body, end) in enumerate(found):
        if marker <= 0xC2:
            frame = read_frame(body, found[index:])
            frame.is_progressive = marker == 0xC2
        elif marker in (0xC4, 0xDB):
            read_codes(body, codes) if marker == 0xC4 else read_steps(body, steps)
        elif marker == 0xDD and len(body) == 2:
            interval = int.from_bytes(body)
        elif marker == 0xDA:
            scan = SimpleNamespace(end=end, interval=interval, parts=[])
            scan.first, scan.last, bits = (
                body[1 + 2 * body[0] :][:3] if frame.is_progressive else (0, 63, 0)
            )
            scan.refines, scan.shift = divmod(bits, 16)
            for name, tables in (body[1 + 2 * i :][:2] for i in range(body[0])):
                own = next(each for each in frame.components if each.name == name)
                own.q[ROWS, COLUMNS] = np.maximum(steps.get(own.table, 1), 1)
                scan.parts.append((own, codes.get(tables >> 4), codes.get(16 + tables % 16)))
            frame.scans.append(scan)
    return frame


def mcus(frame, scan):
    """Yields the blocks of each, with the numbers of their parts."""
    if len(scan.parts) == 1:
        own = scan.parts[0][0]
        yield from ([(0, own.blocks[at])] for at in np.ndindex(own.own_rows, own.own_columns))
        return
    for y, x in np.ndindex(frame.rows, frame.columns):
        yield [
            (part, own.blocks[y * own.down + j, x * own.across + i])
            for part, (own, _, _) in enumerate(scan.parts)
            for j, i in product(range(own.down), range(own.across))
        ]


class Joiner:
    def __init__(self, quirks):
        self.unusual, self.choices = set(accumulate(each + 1 for each in quirks)), count(1)
        self.out, self.bits, self.padding = b"", "", True
        self.run, self.corrections, self.last_dc = 0, "", {}

    def choose(self, usual):
        return usual != (next(self.choices) in self.unusual)

    def put(self, codes, symbol, bits=0, size=0):
        require(symbol in codes, "a symbol has a code")
        self.bits += codes[symbol] + (f"{bits % 2**size:0{size}b}" if size else "")

    def put_value(self, codes, zeros, v):
        self.put(codes, 16 * zeros + v.bit_length(), v - (v < 0), v.bit_length())

    def end_run(self, ac):
        if self.run:
            size = self.run.bit_length() - 1
            self.put(ac, 16 * size, self.run, size)
            self.bits, self.run, self.corrections = self.bits + self.corrections, 0, ""

    def end_interval(self, ac):
        self.end_run(ac)
        while len(self.bits) % 8:
            self.padding = self.choose(self.padding)
            self.bits += "01"[self.padding]
        self.out += (
            int("0" + self.bits, 2).to_bytes(len(self.bits) // 8).replace(b"\xff", b"\xff\0")
        )
        self.bits, self.last_dc = "", {}

    def put_band(self, ac, band, refines):
        """Returns what follows its last new value."""
        new = [i for i, v in enumerate(band) if v and (abs(v) == 1 or not refines)]
        end, zeros, corrections = max(new, default=-1) + 1, 0, ""
        for i, v in enumerate(band[:end]):
            if v and i not in new:
                corrections += str(v % 2)
            elif v or zeros == 15:
                self.put_value(ac, zeros, v)
                self.bits, zeros, corrections = self.bits + corrections, 0, ""
            else:
                zeros += 1
        return band[end:]

    def put_block(self, frame, scan, part, block):
        (_, dc, ac), values = scan.parts[part], block[ROWS, COLUMNS].tolist()
        if scan.first == 0 and scan.refines:
            self.bits += str(values[0] >> scan.shift & 1)
        elif scan.first == 0:
            self.put_value(dc, 0, (values[0] >> scan.shift) - self.last_dc.get(part, 0))
            self.last_dc[part] = values[0] >> scan.shift
        band = [int(v / 2**scan.shift) for v in values[max(scan.first, 1) : scan.last + 1]]
        if not frame.is_progressive:
            left = len(self.put_band(ac, band, False))
            while left >= 16 and self.choose(False):
                self.put(ac, 0xF0)
                left -= 16
            if left:
                self.put(ac, 0)
        elif scan.first:
            has_new = any(abs(v) == 1 if scan.refines else v for v in band)
            if self.run and (
                has_new or self.run == 32767 or self.choose(len(self.corrections) > 937)
            ):
                self.end_run(ac)
            rest = self.put_band(ac, band, scan.refines)
            self.run += bool(rest)
            self.corrections += "".join(str(v % 2) for v in rest if v)

    def put_scan(self, frame, scan):
        ac = scan.parts[0][2]
        for number, blocks in enumerate(mcus(frame, scan)):
            if number and scan.interval and number % scan.interval == 0:
                self.end_interval(ac)
                self.out += b"\xff"
                while self.choose(False):
                    self.out += b"\xff"
                self.out += bytes([0xD0 + (number // scan.interval - 1) % 8])
            for part, block in blocks:
                self.put_block(frame, scan, part, block)
        self.end_interval(ac)


def join(skeleton, frame, quirks):
    joiner, copied = Joiner(quirks), 0
    for scan in frame.scans:
        joiner.out, copied = joiner.out + skeleton[copied : scan.end], scan.end
        joiner.put_scan(frame, scan)
    return joiner.out + skeleton[copied:]

"""The order of a lossy animation's pictures, from docs/motion.md."""

from . import animation
from .arithmetic import require
from .lossy import Frame, halved
from .lossy_output import pixels


class Picture(Frame):
    def __init__(self, data, own_model, payload, references, distances, last):
        self.read_header(data, own_model)
        self.references, self.distances, self.last, self.is_clip = references, distances, last, True
        self.decode(payload)


def play(data, own_model=None):
    """Yields each frame's picture and its pixels, without any alpha."""
    shown, last, waiting = [], None, []  # Those that wait have the number of their frame.
    for number, (stated, payload) in enumerate(animation.parse(data).T):
        rest = animation.Bytes(payload)
        while not waiting or waiting[-1][0] != number:
            ahead = rest.count()
            gap = waiting[-1][0] - number + 1 if waiting else 17 if shown else 2
            require(0 < ahead < gap and len(waiting) < 5, "a picture's place")
            references = shown + [picture for _, picture in waiting[-1:]]
            distances = ahead * len(shown), gap - ahead if waiting else 0
            coded = rest.piece() if ahead > 1 else rest.take(len(rest.rest))
            last = Picture(data, own_model, coded, references, distances, last)
            waiting.append((number + ahead - 1, last))
        require(not rest.rest, "nothing is left over")
        [picture] = shown = [waiting.pop()[1]]
        require(picture.checksum() == stated, "the checksum")
        yield picture, pixels(picture, halved(picture.finished_planes[0]), number)

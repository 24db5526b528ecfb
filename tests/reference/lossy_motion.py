"""The sections of docs/motion.md on a block's motion."""

from typing import NamedTuple

import numpy as np

from .arithmetic import clamp, divide
from .learner import f32
from .lossy_model import MOVED, rough, scale

HALF = [
    [0, 0, 0, 0, 0, 0, 0, 0],
    [0, 2, -7, 0, 8, -3, 1, 0],
    [-1, 4, -12, 0, 16, -6, 2, 0],
    [-2, 6, -16, 0, 26, -9, 3, 0],
    [-2, 7, -20, 0, 36, -12, 4, -1],
    [-2, 8, -22, 0, 47, -15, 5, -1],
    [-2, 8, -22, 0, 58, -17, 6, -1],
    [-2, 8, -22, 0, 69, -20, 7, -2],
    [-2, 8, -21, 0, 79, -21, 8, -2],
]


def taps(phase):
    if phase <= 8:
        return HALF[phase]
    mirrored = HALF[16 - phase][::-1]
    return [*mirrored[:3], 0, 128 - sum(mirrored), *mirrored[5:]]


class Motion(NamedTuple):
    vectors: tuple  # To the past, and to the future.
    sides: int


def bounded(parts):
    return tuple(min(max(part, -8190), 8190) for part in parts)


def scaled(vector, times, over):
    return bounded(divide(part * times, over) for part in vector)


def distance(a, b):
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


def candidates(frame, b):
    """The six, and how many the first two neighbours gave."""
    X, Y, w, h, found = b.X, b.Y, b.w, b.h, []

    def add(motion):
        found.extend([motion] * (motion not in found))

    def add_neighbour(x, y):
        if frame.available(0, x, y):
            add(frame.block_at(0, x, y).motion)

    for place in [(X + w - 1, Y - 1), (X - 1, Y + h - 1)][:: -1 if b.tall else 1]:
        add_neighbour(*place)
    adjacent, other, (before, after) = len(found), frame.references[-1], frame.distances
    vector = other.block_at(0, X + w // 2, Y + h // 2).motion.vectors[0]
    over, all_sides = max(other.distances[0], 1), 3 if after else 1
    add(Motion((scaled(vector, before, over), scaled(vector, -after, over)), all_sides))
    add_neighbour(X + w, Y - 1)
    add_neighbour(X - 1, Y + h)
    if len(found) > 1:
        sums = np.add(found[0].vectors, found[1].vectors).tolist()
        add(Motion(tuple(scaled(each, 1, 2) for each in sums), found[0].sides | found[1].sides))
    add_neighbour(X - 1, Y - 1)
    for sides in range(all_sides, 0, -1):
        add(found[0]._replace(sides=sides))
    return [*found, *6 * [Motion(((0, 0), (0, 0)), all_sides)]][:6], adjacent


def hints(frame, b):
    found = [rough(frame.distances[0]), 64 * (not frame.distances[1])]
    found.append(16 * (frame.parameters.coarsening + b.level - 8))
    if b.group:
        return found + 13 * [0]
    b.candidates, adjacent = candidates(frame, b)
    first = b.motion = b.candidates[0]
    found += [64 * (adjacent == 2), 64 * (first.sides == 1), 64 * (first.sides == 2)]
    others = [(0, 0), *(each.vectors[0] for each in b.candidates[1:4])]
    found += [rough(distance(first.vectors[0], each) + 1) // 2 for each in others]

    def near(motion, side):
        luma, (dx, dy) = frame.references[side].finished_planes[0], motion.vectors[side]
        x = clamp(b.X + ((dx + 4) >> 3), 0, luma.shape[1] - b.w)
        y = clamp(b.Y + ((dy + 4) >> 3), 0, luma.shape[0] - b.h)
        return luma[y : y + b.h, x : x + b.w]

    def unlikeness(differences):
        noise = frame.parameters.steps[0][b.level] * f32(differences.size) * f32(2**-4)
        return rough(f32(abs(differences).sum()) + noise) - rough(noise)

    found.append(unlikeness(np.diff(near(first, 0), axis=0)))
    if frame.distances[1]:
        found += [unlikeness(near(each, 0) - near(each, 1)) for each in b.candidates[:3]]
    return found + [0] * (16 - len(found))


def read_motion(strand, b, distances):
    b.steered = strand.node(b, 3)
    first = 37 if b.steered else 32
    b.motion = b.candidates[next((n for n in range(5) if not strand.node(b, first + n)), 5)]
    if not b.steered:
        return
    sides = 1 if not distances[1] else 3 if strand.node(b, 42) else 1 + strand.node(b, 43)
    vectors, used = list(b.motion.vectors), [side for side in (0, 1) if sides >> side & 1]
    for n, side in enumerate(used):
        states = strand.steerings[(distances[0] > 1) + (distances[0] > 4), n]
        x = strand.signed(strand.golomb(states[0], 5, 14))
        y = strand.signed(strand.golomb(states[1 + (x != 0)], 5, 14))
        vectors[side] = bounded((vectors[side][0] + x, vectors[side][1] + y))
    if sides != 3:
        vectors[1 - side] = scaled(vectors[side], -distances[1 - side], distances[side])
    b.motion = Motion(tuple(vectors), sides)


def shifted(samples, phase):
    """Along each row, which becomes seven samples shorter."""
    windows = np.lib.stride_tricks.sliding_window_view(samples, 8, axis=1)
    centres = windows[..., 3]
    changes = scale(windows - centres[..., None], 256 * np.array(taps(phase)))
    return clamp(centres + changes.sum(-1), -8160, 8160)


def moved(frame, plane, motion, X, Y, w, h):
    h2, fetched = frame.h2 * (plane > 0), []
    for side, reference in enumerate(frame.references):
        dx, dy = (part << (1 - h2) for part in motion.vectors[side])
        xs = clamp(X + (dx >> 4) + np.arange(-3, w + 4), 0, ((frame.width + h2) >> h2) - 1)
        ys = clamp(Y + (dy >> 4) + np.arange(-3, h + 4), 0, ((frame.height + h2) >> h2) - 1)
        if motion.sides >> side & 1:
            patch = reference.finished_planes[plane][np.ix_(ys, xs)]
            fetched.append(shifted(shifted(patch, dx & 15).T, dy & 15).T)
    return (fetched[0] + fetched[-1] + 1) >> 1


def moved_base(frame, b, plane):
    side = 4 >> frame.h2
    if not b.group:
        return moved(frame, 0, b.motion, b.X, b.Y, b.w, b.h)

    def square(x, y):
        motion = frame.block_at(0, x << frame.h2, y << frame.h2).motion
        return moved(frame, plane, motion, x, y, side, side)

    xs, ys = range(b.X, b.X + b.w, side), range(b.Y, b.Y + b.h, side)
    return np.block([[square(x, y) for x in xs] for y in ys])


def is_settled(frame, plane, x, y):
    """Of the cell there."""
    group = min(plane, 1)
    b = frame.block_at(group, x, y)
    if b.energy(plane - group) or not (b.exact or b.mode == MOVED):
        return False
    if group or b.exact:
        return True
    around = (frame.block_at(0, x + dx, y + dy) for dx, dy in ((-4, 0), (4, 0), (0, -4), (0, 4)))
    return not any(other and parts(b.motion, other.motion) for other in around)


def parts(a, b):
    apart = (distance(a.vectors[s], b.vectors[s]) >= 4 for s in (0, 1) if a.sides >> s & 1)
    return a.sides != b.sides or any(apart)

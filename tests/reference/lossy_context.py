"""What docs/lossy.md knows of a block before reading it: its boundary and its logits."""

from types import SimpleNamespace

import numpy as np

from .arithmetic import clamp, divide, sat
from .learner import f32
from .lossy_model import FLAT, HORIZONTAL, MOVED, VERTICAL, boundary_places, lane_sum, log, rough
from .lossy_motion import hints

GUIDE = 3


def boundary(frame, b, plane):
    """The samples by place, in the page's order, and their mean."""
    samples, B = frame.planes[plane], {}
    stand_in = 4080 if plane in (0, GUIDE) else 0
    if b.X or b.Y:
        stand_in = samples[b.Y, b.X - 1] if b.X else samples[b.Y - 1, b.X]
    for x, y in boundary_places(b.w, b.h):
        if b.X + x < 0 or b.Y + y < 0:
            B[x, y] = stand_in
        elif (x < b.w and y < b.h) or frame.available(b.group, b.X + x, b.Y + y):
            B[x, y] = samples[b.Y + y, b.X + x]
        else:
            B[x, y] = B[x - 1, y] if y < 0 else B[x, y - 1]
    inner = sum(B[x, -1] for x in range(b.w)) + sum(B[-1, y] for y in range(b.h))
    mean = divide(int(inner), b.w + b.h)
    return SimpleNamespace(at=B, mean=mean, edge=np.array(list(B.values())) - mean)


def token(b):
    if b is None or b.mode == MOVED:
        return 0
    n, t = b.mode % b.G if b.mode < FLAT else b.G + b.mode - 32, b.transposed
    if b.mode in (VERTICAL, HORIZONTAL):
        n, t = b.G + 2, b.mode == HORIZONTAL
    return 2 + sum(2 * (G + 7) for G in b.counts[: b.family]) + 2 * n + t


def moving_token(b, tall):
    if b is None:
        return 0
    along, across = (log(side) - 2 for side in (b.w, b.h)[:: -1 if tall else 1])
    return 1 + 3 * (4 * along + across) + (b.mode == MOVED) + b.steered


def neighbour_inputs(frame, area):
    X, Y, w, h, h2 = area.X, area.Y, area.w, area.h, frame.h2

    def energy(b, plane):
        return b.energy(plane) if b else 0

    if area.group:
        pair = [frame.block_at(1, X + w // 2, Y - 1), frame.block_at(1, X - 1, Y + h // 2)]
        over = [frame.block_at(0, (X + i * w // 4) << h2, (Y + i * h // 4) << h2) for i in (1, 3)]
        blocks = pair[:: -1 if area.tall else 1] + over
        measures = [
            sum(energy(b, p) for b in two) // 2 for two, p in ((pair, 0), (pair, 1), (over, 0))
        ]
        measures.append(sum(64 for b in pair if b and b.link))
    else:
        places = (0, -1), (w - 1, -1), (-1, 0), (-1, h - 1)
        blocks = [frame.block_at(0, X + x, Y + y) for x, y in places]
        blocks = blocks[2:] + blocks[:2] if area.tall else blocks
        measures = [energy(b, 0) for b in blocks]
    tokens = [moving_token(b, area.tall) if area.moving else token(b) ^ area.tall for b in blocks]
    return [*(8 * tables_of(frame, area).embeddings[tokens]).flat, *measures]


def tables_of(frame, area):
    return frame.model.moving if area.moving else frame.model


def slopes(lines, step):
    a, b = lines.reshape(2, -1)
    f, r, lanes = f32(a[1:] - b[:-1]), f32(b[1:] - a[:-1]), np.arange(len(a) - 1)
    p, q, c = (
        lane_sum(t, lanes) for t in ((f + r) * (f + r), (f - r) * (f - r), (f + r) * (f - r))
    )
    noise = step * step * f32(len(a)) * f32(2**-6)
    t = p + q + noise
    s = f32(128) / t
    return [(rough(t) - rough(noise)) // 2, int((p - q) * s), int(f32(2) * c * s)]


def logits(frame, area, drawn):
    group, X, Y, w, h = area.group, area.X, area.Y, area.w, area.h
    step, swap = frame.parameters.steps[group][area.level], -1 if area.tall else 1
    _, above, left, _ = np.split(boundary(frame, area, group).edge, np.cumsum([4, 2 * w, 2 * h]))
    sides = [slopes(lines, step) for lines in (above, left)[::swap]]
    overhangs = [frame.available(group, X + w, Y - 1), frame.available(group, X - 1, Y + h)]
    flags = [*overhangs[::swap], drawn, area.half == 0, area.half == 1]
    inputs = [*neighbour_inputs(frame, area), *sides[0], *sides[1], rough(step) - 224]
    inputs = np.array(
        inputs + [64 * flag for flag in flags] + (hints(frame, area) if area.moving else [])
    )
    first, first_bias, second, second_bias = tables_of(frame, area).networks[group]
    hidden = clamp((256 * first_bias[area.family] + inputs @ first[: len(inputs)]) >> 5, 0, 32767)
    return sat((256 * second_bias[area.family] + second[area.family] @ hidden) >> 5).tolist()

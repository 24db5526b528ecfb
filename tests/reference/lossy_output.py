"""The section "Output" of docs/lossy.md."""

import numpy as np

from .arithmetic import clamp, sat, wrap
from .learner import f32
from .lossy_model import nearest, scale
from .lossy_motion import is_settled
from .lossy_prediction import within_range
from .lossy_syntax import steps_of

TAPS = [(1, 0), (0, 1), (1, 1), (-1, 1), (2, 0), (0, 2)]
TAPS += [(-x, -y) for x, y in TAPS]
SHARES = {
    "perceptual": ((133, -85), (-41, 103), (-117, -141)),
    "psnr": ((128, -74), (0, 148), (-128, -74)),
}


def at(plane, x, y):
    return plane[clamp(y, 0, plane.shape[0] - 1), clamp(x, 0, plane.shape[1] - 1)]


def differences(plane, offsets):
    y, x = np.indices(plane.shape)
    return np.array([at(plane, x + dx, y + dy) - plane for dx, dy in offsets])


def without_seams(frame, plane, Y):
    group = min(plane, 1)
    for upright in (False, True):
        measured, Y = Y.T if upright else Y, Y.copy()
        out = Y.T if upright else Y
        for (x, y), b in sorted(frame.blocks[group].items()):
            before = x - 4 * upright, y - 4 * (not upright)
            a = frame.block_at(group, *before)
            if a is None or a is b or a.exact or b.exact:
                continue
            sides, n, along = ((a.w, b.w), x, y) if upright else ((a.h, b.h), y, x)
            if (
                n % 16
                or min(sides) < 8
                or all(is_settled(frame, plane, *at) for at in (before, (x, y)))
            ):
                continue
            g = np.diff(measured[n - 3 : n + 3, along : along + 4], axis=0)
            d = g[2] - ((g[1] + g[3]) >> 1)
            s = int(frame.parameters.steps[plane][max(a.level, b.level)])
            room = min(3 * s // 2, 4095) - abs(d) - abs(g[0] - g[1]) - abs(g[3] - g[4])
            e = np.sign(d) * np.minimum(abs(d), room >> 1).clip(min=0)
            before, after = ([21, 8, 2] if side == 8 else [26, 17, 10, 6, 3, 1] for side in sides)
            part = out[n - len(before) : n + len(after), along : along + 4]
            shares = np.r_[before[::-1], np.negative(after)][:, None]
            part[:] = within_range(part + ((e * shares + 32) >> 6), plane)
    return Y


def classify(pairs, s, b, x, y):
    c = f32(np.abs(pairs[:4]).sum(1))
    busy = sum(n * s < c[0] + c[1] for n in (2, 5, 12, 26, 52))
    if b.exact:
        return busy, 5, 48
    (lo, hi), (LO, HI) = sorted(c[:2]), sorted(c[2:])
    if HI * lo > hi * LO:
        way = 3 + (c[3] > c[2]) if 2 * HI > 3 * LO else 0
    else:
        way = 1 + (c[1] > c[0]) if 2 * hi > 3 * lo else 0
    touches = x == b.X, x + 4 == b.X + b.w, y == b.Y, y + 4 == b.Y + b.h
    return busy, way, 16 * (busy // 2) + sum(touch << n for n, touch in enumerate(touches))


def finished(frame, plane):
    group, out = min(plane, 1), frame.planes[plane].copy()
    if not frame.parameters.is_filtered[group]:
        return out
    if frame.model.tools & 1:
        out = without_seams(frame, plane, out)
    textures, places = (frame.model.moving if frame.references else frame.model).filters[group]
    taps = differences(out, TAPS)
    for (x, y), b in frame.blocks[group].items():
        if is_settled(frame, plane, x, y) or (frame.parameters.spared and min(b.w, b.h) >= 16):
            continue
        s = int(frame.parameters.steps[plane][b.level])
        cell = taps[:, y : y + 4, x : x + 4].reshape(12, 16)
        wide, narrow = (clamp(cell, -n, n) for n in (min(3 * s, 4095), min(9 * s >> 4, 4095)))
        pairs = wide[:6] + wide[6:]
        busy, way, place = classify(pairs, s, b, x, y)
        changes = frame.parameters.changes[plane, busy // 2][[0, 0, 1]].ravel()
        T = 256 * clamp(textures[6 * busy + way] + 2 * changes, -127, 127)[:, None]
        terms = np.r_[scale(sat(T[:12] + 256 * places[place]), narrow), scale(T[12:], pairs)]
        out[y : y + 4, x : x + 4] += terms.sum(0).reshape(4, 4)
    return within_range(wrap(out), plane)


def grained(frame, Y, number):
    y, x = np.indices(np.add(Y.shape, 2), np.uint32)
    h = (x + (y << 16) + np.uint32(number * 0x9E3779B9 % 2**32)) * np.uint32(0x9E3779B1)
    h = (h ^ h >> 15) * np.uint32(0x85EBCA77)
    h = (h ^ h >> 13) * np.uint32(0xC2B2AE3D)
    h ^= h >> 16
    white = sum(h >> n & 255 for n in (0, 8, 16, 24)).astype(np.int64) - 510
    coarseness, *strengths = frame.parameters.grain
    c, S = (coarseness - 4, 16, coarseness - 4), np.array(strengths)
    rows, columns = Y.shape
    n = sum(c[i] * c[j] * white[j : j + rows, i : i + columns] for i, j in np.ndindex(3, 3))
    k, f = np.divmod(Y, 1024)
    s, room = (S[k] * (1024 - f) + S[k + 1] * f) >> 6, np.minimum(Y, 8160 - Y)
    change = clamp((((n + 128) >> 8) * s + 512) >> 10, -room, room)
    for (x, y), b in frame.blocks[0].items():
        change[y : y + 4, x : x + 4] *= not b.exact
    return Y + change


def doubled(frame, guide, Y, C):
    y, x = np.indices(Y.shape)
    cx, cy = x >> 1, y >> 1
    fx, fy = cx + 2 * (x % 2) - 1, cy + 2 * (y % 2) - 1

    def smooth(p):
        near, far = (3 * at(p, i, cy) + at(p, i, fy) for i in (cx, fx))
        return scale(near, 24576) + scale(far, 8192)

    step = steps_of(frame.parameters.base_steps[0], 0)[8]
    dg, dC = (f32(differences(p, ((0, -1), (-1, 0), (1, 0), (0, 1)))) for p in (guide, C))
    n = sum(dg * dg, np.full(C.shape, f32(2) * (step * step)))
    slope = sum(dg * dC) * (f32(frame.parameters.strength / 8) / n)
    slope = nearest(clamp(slope * f32(8192), -32767, 32767))[cy, cx]
    return sat(smooth(C) + 4 * clamp(scale(4 * Y - smooth(guide), slope), -8160, 8160))


def pixels(frame, guide, number=0):
    tune, depth, (Y, *chroma) = frame.tune, frame.depth, frame.finished_planes
    Y = grained(frame, Y, number) if frame.parameters.grain else Y
    U, V = [doubled(frame, guide, Y, C) if frame.h2 else 4 * C for C in chroma] or (0, 0)
    channels = [2 * Y + sat(scale(U, 128 * a) + scale(V, 128 * b)) for a, b in SHARES[tune]]
    twice = clamp(np.dstack(channels), 0, 16320)
    rgb = (nearest(twice / 64) + 4 * twice * (depth == 16)).astype(f"uint{depth}")
    return rgb[: frame.height, : frame.width, slice(3) if chroma else 0]

"""The sections "Prediction" and "Reconstruction" of docs/lossy.md."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .arithmetic import clamp, require, sat
from .learner import IDENTITY, INDEX, f32, product, solve_exact, total
from .lossy_context import GUIDE, boundary
from .lossy_model import (
    COPY,
    HORIZONTAL,
    LEARNED,
    MOVED,
    SOLID,
    TRUE_MOTION,
    VERTICAL,
    boundary_places,
    dct,
    lane_sum,
    nearest,
    scale,
    template_in_patch,
)
from .lossy_motion import moved_base


def within_range(samples, plane):
    return clamp(samples, -8160 if plane else 0, 8160)


def chroma_copy(frame, b, plane, base):
    h2, side = frame.h2, 4 >> frame.h2
    for top in range(0, b.h, side):
        for left in range(0, b.w, side):
            luma = frame.block_at(0, (b.X + left) << h2, (b.Y + top) << h2)
            dx, dy = luma.pair
            x, y = b.X + left + (dx >> h2), b.Y + top + (dy >> h2)
            squares = [(x + i, y + j, side, side) for i in (0, dx & h2) for j in (0, dy & h2)]
            if luma.mode == COPY and all(frame.all_available(1, *square) for square in squares):
                four = sum(frame.samples(plane, *square) for square in squares)
                base[top : top + side, left : left + side] = (four + 2) >> 2


def first_base(frame, b, plane, B):
    base = np.full((b.h, b.w), B.mean)
    above = np.array([B.at[x, -1] for x in range(b.w)])
    left = np.array([[B.at[-1, y]] for y in range(b.h)])
    if b.mode == TRUE_MOTION:
        base[:] = within_range(above + left - B.at[-1, -1], plane)
    elif b.mode in (VERTICAL, HORIZONTAL):
        base[:] = above if b.mode == VERTICAL else left
    elif b.mode == MOVED:
        base[:] = moved_base(frame, b, plane)
    elif b.mode == SOLID:
        base[:] = b.pair[plane - b.group]
    elif b.mode == COPY and b.group:
        chroma_copy(frame, b, plane, base)
    elif b.mode == COPY:
        source = b.X + b.pair[0], b.Y + b.pair[1], b.w, b.h
        require(frame.all_available(0, *source), "a copy's source")
        base[:] = frame.samples(0, *source)
    return base


def link_weights(frame, b, plane):
    """The planes to follow, and by how much."""
    above, left = {1: (2, 2), 2: (0, 6), 3: (6, 0)}[b.link]
    above, left = min(above, b.Y), min(left, b.X)
    places = [(x, y, x - b.w) for y in range(-above, 0) for x in range(b.w)]
    places += [(x, y, x) for y in range(b.h) for x in range(-left, 0)]
    x, y, lanes = np.array(places, np.int64).reshape(-1, 3).T
    origin = (b.Y - 1, b.X) if above else (b.Y, b.X - 1)
    g, u, v = (
        f32(frame.planes[p][b.Y + y, b.X + x] - frame.planes[p][origin]) for p in (GUIDE, 1, 2)
    )

    def expected(t):
        return lane_sum(t, lanes) * (f32(1) / f32(max(len(places), 1)))

    def bound(weight):
        return clamp(weight, f32(-4), f32(4))

    pairs = (g, g), (g, u), (g, v), (u, u), (u, v)
    gg, gu, gv, uu, uv = (expected(p * q) - expected(p) * expected(q) for p, q in pairs)
    s = f32(1) / (max(gg, f32(0)) + f32(2048))
    a = gu * s
    c = bound((uv - a * gv) / (max(uu - a * gu, f32(0)) + f32(1024)))
    return [(GUIDE, bound(a))] if plane == 1 else [(GUIDE, bound((gv - c * gu) * s)), (1, c)]


class Matches:
    def __init__(self, frame, b, B, step):
        w, h = b.w, b.h
        # The corners of the candidates' patches, in reverse row order.
        y, x = np.arange(max(b.Y - 34, 0), b.Y + 7), np.arange(max(b.X - 34, 0), b.X + 30)
        reaches = np.array([[frame.reach(0, top + h + 1)] for top in y.tolist()])
        rows, columns = np.nonzero(x + w + 2 <= reaches)
        rows, columns = y[rows[::-1]], x[columns[::-1]]
        patches = sliding_window_view(frame.planes[0], (h + 2, w + 2))[rows, columns]
        inner = np.hstack([patches[:, 1, 2:], patches[:, 2:, 1]])
        J = (inner.reshape(len(inner), -1, 4).sum(2) >> 3).sum(1)
        z = 2 * scale(J, 2**17 // (w + h))
        rows, columns = template_in_patch(w, h)
        templates = patches[:, rows, columns] - z[:, None]
        distances = np.minimum((np.abs(B.edge[: len(rows)] - templates) >> 2).sum(1), 32766)
        best = np.sort(np.argsort(distances, kind="stable")[:32])
        self.patches, self.d = patches[best], f32(4 * distances[best]) / f32(len(rows))
        self.step = step

    def weights(self, spread):
        least = self.d.min() * self.d.min()
        r = f32(1) / (f32(8) * f32(spread) * (least + f32(0.03) * (self.step * self.step)))
        t = np.maximum(f32(1) / (f32(1) + r * (self.d * self.d - least)), f32(2**-4))
        for _ in range(3):
            t = t * t
        return t / total(t)

    def patch(self):
        shares = (self.weights(0.8) * f32(32767)).astype(np.int64)
        return scale(self.patches, shares[:, None, None]).sum(0)

    def examples(self, graph, tall, q):
        sums = np.einsum("kyx,mxy->mk" if tall else "kyx,myx->mk", graph.mimics, self.patches)
        c = f32(sums.astype(np.int32)) * f32(2**-12) / q[:16]
        return c - total(self.weights(0.8)[:, None] * c, axis=0), self.weights(2)


def weights(knots, b, u, v):
    f = f32(0.6) * np.sqrt(np.sqrt(f32((u * (32 // b.w)) ** 2 + (v * (32 // b.h)) ** 2)))
    k = f.astype(np.int64)
    return knots[k] + (f - f32(k)) * (knots[k + 1] - knots[k])


def steps(frame, b, plane):
    """The places, and the step of each."""
    u, v = np.array(b.order(frame.model)).T
    step = frame.parameters.steps[plane][b.level]
    return u, v, weights(frame.parameters.knots[b.group], b, u, v) * step


def predicted(graph, b, edge):
    if b.transposed:
        at = dict(zip(boundary_places(b.w, b.h), edge, strict=True))
        edge = np.array([at[y, x] for x, y in boundary_places(b.h, b.w)])
    return f32(graph.P @ edge) * f32(2**-5)


def guide_example(frame, b):
    Z, graph, (u, v, q) = boundary(frame, b, GUIDE), b.graph(frame.model), steps(frame, b, 1)
    samples = f32(frame.samples(GUIDE, b.X, b.Y, b.w, b.h) - Z.mean)
    grid = product(product(dct(b.h), samples), dct(b.w).T)
    x = (grid[v, u][: graph.N] - predicted(graph, b, Z.edge)) / q[: graph.N]
    return total(f32(graph.rotation) * x)[None] * f32(2**-13), f32([1])


def hybrid_basis(e, W, K):
    energies = total(total((e * e).reshape(len(e), -1, 16)))
    r = e * np.sqrt(W / (energies + f32(5)))[:, None]
    if len(r) > 1:
        C = product(r.T, r)
        C[INDEX, INDEX] += f32(0.1) / f32(INDEX + 1)
        return solve_exact(C, IDENTITY, K, sweeps=2)
    [a], B = r, np.eye(r.size, dtype=f32)
    a[-1] += f32(-(2**-9) if a[-1] < 0 else 2**-9)
    T = [total(a[i:][::-1] * a[i:][::-1]) for i in range(len(a))]
    B[K, K:] = a[K:] * (f32(1) / np.sqrt(T[K]))
    for k in range(K + 1, len(a)):
        s = f32(1) / np.sqrt(T[k - 1] * T[k])
        B[k, k - 1], B[k, k:] = T[k] * s, a[k:] * (-a[k - 1] * s)
    return B


def residual(frame, b, plane, edge, basis):
    read = b.values[plane - b.group]
    values = np.array(read + [0] * (b.w * b.h - len(read)))
    if b.spatial:
        return f32(values.reshape(b.h, b.w)) * frame.parameters.steps[plane][b.level]
    u, v, q = steps(frame, b, plane)
    coefficients = f32(values) * q
    if graph := b.graph(frame.model):
        N, R = graph.N, graph.rotation
        if basis is None:
            t = f32(values[:N] @ R)
        else:
            y, n = f32(values[:N]), len(basis)
            y[:n] = total(basis * y[:n, None], axis=0)
            t = total(f32(R) * y[:, None], axis=0)
        coefficients[:N] = predicted(graph, b, edge) + t * f32(2**-13) * q[:N]
    grid = np.zeros((b.h, b.w), f32)
    grid[v, u] = coefficients
    return product(dct(b.h).T, product(grid, dct(b.w)))


def reconstruct(frame, b, plane):
    B, basis = boundary(frame, b, plane), None
    base, edge = first_base(frame, b, plane, B), B.edge
    for other, a in link_weights(frame, b, plane) if b.link else ():
        Z = boundary(frame, b, other)
        base = sat(base + nearest(f32(frame.samples(other, b.X, b.Y, b.w, b.h) - Z.mean) * a))
        edge = sat(edge - nearest(f32(Z.edge) * a))
    if b.mode == LEARNED:
        matches = Matches(frame, b, B, frame.parameters.steps[0][b.level])
        patch = matches.patch()
        patch -= (patch[1, 2:].sum() + patch[2:, 1].sum()) // (b.w + b.h)
        template = patch[template_in_patch(b.w, b.h)]
        base += patch[2:, 2:]
        edge = np.pad(edge[: len(template)] - template, (0, len(edge) - len(template)))
    if b.hybrid and len(b.values[plane - b.group]) > frame.K:
        if b.group:
            examples = guide_example(frame, b)
        else:
            examples = matches.examples(b.graph(frame.model), b.tall, steps(frame, b, 0)[2])
        basis = hybrid_basis(*examples, frame.K)
    samples = base + nearest(residual(frame, b, plane, edge, basis))
    frame.samples(plane, b.X, b.Y, b.w, b.h)[:] = within_range(samples, plane)

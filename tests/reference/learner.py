"""The learner, in binary32 with the page's order of operations."""

import numpy as np

f32 = np.float32
INDEX = np.arange(16)
IDENTITY = np.eye(16, dtype=f32)


def total(terms, axis=-1):
    # np.sum adds in pairs, whereas a running sum goes upwards.
    return np.add.accumulate(terms, axis).take(-1, axis)


def product(A, B):
    return total(A[:, :, None] * B, axis=1)


def trace(A):
    return total(A.diagonal())


def unit(v):
    length = np.sqrt(total(v * v))
    return v / length if length > 0 else v


def integer_basis(B):
    return (B * f32(4096) + f32(8192.5)).astype(np.int64) - 8192


def learn(C, U, K, solver, rho):
    if K == 16 or not trace(C) > 0:
        return U
    solve = {"exact": solve_exact, "lagrangian": solve_lagrangian}[solver]
    rho = f32(rho)
    scale = f32(1) / (trace(C) + f32(16) * rho)
    if rho == 0:
        return solve(C * scale, U, K)
    return lasso(C * scale, rho * scale, lambda E: solve(E, U, K))


def solve_exact(C, U, K, sweeps=8):
    A, V = product(product(U, C), U.T), U
    for _ in range(sweeps):
        unsettled = False
        for r in range(1, 16):
            partner = INDEX ^ r
            turns = (partner > INDEX) & (INDEX >= K) & (np.abs(A[INDEX, partner]) > 2**-24)
            p, q = INDEX[turns], partner[turns]
            gap = A[q, q] - A[p, p]
            t = f32(np.where(gap < 0, -2, 2)) * A[p, q]
            a = np.abs(gap) + np.sqrt(gap * gap + t * t)
            n = 1 / np.sqrt(a * a + t * t)
            unsettled |= (A[p, q] * A[p, q] > 2**-10 * (A[p, p] * A[q, q])).any()
            c, s = np.ones(16, f32), np.zeros(16, f32)
            c[p] = c[q] = a * n
            s[p], s[q] = -(t * n), t * n
            M = c[:, None] * A + s[:, None] * A[partner]
            A = c * M + s * M[:, partner]
            V = c[:, None] * V + s[:, None] * V[partner]
        if not unsettled:
            break
    return np.vstack([U[:K], V[sorted(range(K, 16), key=lambda i: -A[i, i])]])


def solve_lagrangian(C, U, K):
    L, P, B = C + 2**-16 * IDENTITY, IDENTITY, U.copy()
    for k in range(16):
        if k >= K:
            B[k] = unit(orthogonal_to(B[:k], leading_vector(product(product(P, L), P))))
        P = P - B[k, :, None] * B[k]
    return B


def leading_vector(N):
    for _ in range(10):
        N = N * (f32(1) / trace(N) if trace(N) > 2**-40 else f32(0))
        N = np.where((np.abs(N) > 2**-40) & (np.abs(N) < 2), N, f32(0))
        N = product(N, N)
    return unit(N[np.argmax(N.diagonal())])


def orthogonal_to(earlier, e):
    v, z = e, np.zeros(len(earlier), f32)
    for _ in range(64):
        o = total(earlier * v)
        u, z = z + 2 * o, z + o
        pull = total(u[:, None] * earlier, axis=0) if len(earlier) else np.zeros(16, f32)
        w = v - 0.5 * (pull - e)
        if total(w * w) > 1:
            w = unit(w)
        v, change = w, np.abs(w - v).max()
        if change <= 2**-20:
            break
    return v


def bound(x):
    return min(max(x, f32(-16)), f32(16))


def lasso(C, rho, solve):
    E, W = C + rho * IDENTITY, np.zeros((16, 16), f32)
    for _ in range(12):
        before = E.copy()
        for j in range(16):
            regress(C, E, W[j], j, rho)
        B = solve(E)
        m = np.minimum.accumulate(np.maximum(total(product(B, E) * B), f32(2**-20)))
        E = product(B.T, m[:, None] * B)
        if np.abs(E - before).max() <= 2**-10:
            break
    return B


def regress(C, E, w, j, rho):
    """Step 1 of the lasso for one j. Updates E and w in place."""
    f = total(w[:, None] * E, axis=0)
    for k in 4 * [k for k in range(16) if k != j and E[k, k] >= 2**-20]:
        x = C[j, k] - f[k] + E[k, k] * w[k]
        x = x - rho if x > rho else x + rho if x < -rho else f32(0)
        n = bound(x / E[k, k])
        f += (n - w[k]) * E[k]
        w[k] = n
    least = total(np.append(f32(2**-20), w * f))
    E[j] = E[:, j] = np.clip(f, -16, 16)
    E[j, j] = bound(max(C[j, j] + rho, least))

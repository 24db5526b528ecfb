"""Filtered planes to pixels."""

import numpy as np

from .arithmetic import clamp


def near_and_far(length):
    position = np.arange(length)
    near = position >> 1
    return near, clamp(near + np.where(position & 1, 1, -1), 0, (length - 1) >> 1)


def interpolate(C, width, height):
    (cx, fx), (cy, fy) = near_and_far(width), near_and_far(height)
    return (9 * C[cy][:, cx] + 3 * C[cy][:, fx] + 3 * C[fy][:, cx] + C[fy][:, fx] + 8) >> 4


def to_pixels(planes, width, height):
    Y = planes[0][:height, :width]
    if len(planes) == 1:
        return Y.astype(np.uint8)
    U, V = (interpolate(plane, width, height) for plane in planes[1:])
    luma = 19077 * Y >> 8
    R = luma + (26149 * V >> 8) - 14234
    G = luma - (6419 * U >> 8) - (13320 * V >> 8) + 8708
    B = luma + (33050 * U >> 8) - 17685
    return clamp(np.dstack([R, G, B]) >> 6, 0, 255).astype(np.uint8)

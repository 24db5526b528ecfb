"""A `graph` file to its colour pixels."""

import numpy as np

from .arithmetic import require
from .container import GRAPH, GREY, checksum, colour_chunks, read_header, tile_checksum
from .filter import filtered
from .model import load_model
from .output import to_pixels
from .tile import Tile


def reconstruct(data):
    """Returns each tile's unfiltered planes, their checksum, and the coding tools they use."""
    header, chunks = read_header(data), colour_chunks(data)
    require(header.profile == GRAPH, "only the graph profile is decoded here")
    model, grey, reached = load_model(header.model), header.flags & GREY, set()
    columns, rows = (header.width + 15) // 16, (header.height + 15) // 16
    heights = [min(header.tile_rows, rows - top) for top in range(0, rows, header.tile_rows)]
    require(len(chunks) == len(heights), "one chunk for each tile")
    tiles = [
        Tile(chunk, model, header.K, grey, columns, height, reached).planes
        for chunk, height in zip(chunks, heights, strict=True)
    ]
    checksums = [tile_checksum([plane.samples for plane in tile]) for tile in tiles]
    return tiles, checksum(checksums), reached


def decode(data):
    """Returns the pixels, and the set of coding tools that the file uses."""
    header = read_header(data)
    tiles, found_checksum, reached = reconstruct(data)
    require(found_checksum == header.checksum, "the checksum of the reconstruction")
    planes = [
        filtered(
            load_model(header.model),
            np.vstack([strip.samples for strip in strips]),
            np.vstack([strip.places for strip in strips]),
            np.vstack([strip.steps for strip in strips]),
        )
        for strips in zip(*tiles, strict=True)
    ]
    return to_pixels(planes, header.width, header.height), reached

"""How the encoder cuts a picture into tiles. It depends on the size alone, never on threads."""

from hybridwebp.header import MACROBLOCK

TILE_PIXELS = 2_000_000
# A tile's first row has nothing above to predict from; this keeps that loss under 0.5%.
LEAST_TILE_ROWS = 480


def tile_mb_rows(width: int, height: int) -> int:
    count = min(width * height // TILE_PIXELS, height // LEAST_TILE_ROWS)
    count = max(count - count % 2, 1)  # An even number shares out better between cores.
    return -(-height // (MACROBLOCK * count))

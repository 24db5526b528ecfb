"""How the encoder cuts a picture into tiles. It depends on the size alone, never on threads."""

from hybridwebp.format.header import MACROBLOCK

# A tile starts with nothing to predict from or adapt to; these keep that loss under 0.5%.
TILE_PIXELS = 3_000_000
LEAST_TILE_ROWS = 720
# Leaves 16 bytes a macroblock in VP8's 512 KiB for modes, however wide the picture.
MOST_TILE_PIXELS = 8_000_000


def tile_mb_rows(width: int, height: int) -> int:
    pixels = width * height
    # An even number shares out better between cores.
    count = min(pixels // TILE_PIXELS, height // LEAST_TILE_ROWS) // 2 * 2
    if pixels > MOST_TILE_PIXELS * max(count, 1):
        count = 2 * -(-pixels // (2 * MOST_TILE_PIXELS))
    return -(-height // (MACROBLOCK * max(count, 1)))

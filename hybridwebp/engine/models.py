"""The model bases, whose first K vectors a hybrid transform keeps."""

from functools import cache

import numpy as np

from hybridwebp.engine.exact import Floats
from hybridwebp.format.options import MODELS, check_choice

ZIGZAG = (0, 1, 4, 8, 5, 2, 3, 6, 9, 12, 13, 10, 7, 11, 14, 15)

# Times 2^23. Written out because sin and cos differ in their last bit between machines.
_VECTORS = {
    "adst": (
        (1912715, 3594729, 4843165, 5507444),
        (4843165, 4843165, 0, -4843165),
        (5507444, -1912715, -4843165, 3594729),
        (3594729, -5507444, 4843165, -1912715),
    ),
    "dct": (
        (4194304, 4194304, 4194304, 4194304),
        (5480122, 2269941, -2269941, -5480122),
        (4194304, -4194304, -4194304, 4194304),
        (2269941, -5480122, 5480122, -2269941),
    ),
}


@cache
def model_basis(model: str = "adst") -> Floats:
    """The 2-D ADST or DCT of a 4x4 block: 16 read-only rows, in zigzag order."""
    check_choice("model", model, MODELS)
    vectors = np.array(_VECTORS[model], np.float32) / np.float32(2**23)
    basis = np.kron(vectors, vectors)[list(ZIGZAG)].astype(np.float32)
    basis.flags.writeable = False
    return basis

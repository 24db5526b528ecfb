"""The trained models of the graph profile. A file names its model by number."""

import os
from functools import cache

from hybridwebp.format.header import Header
from hybridwebp.native.binding import GraphModel

NEWEST = 2  # The encoder's. Every earlier one stays in models/, unchanged, for ever.


# Importing pathlib would add a tenth to the start-up of `hybridwebp decode`.
def model_path(number: int) -> str:
    return os.path.join(os.path.dirname(__file__), "models", f"graph-{number}.bin")  # noqa: PTH118, PTH120


@cache
def _load(number: int) -> GraphModel:
    with open(model_path(number), "rb") as file:  # noqa: PTH123
        return GraphModel(file.read(), number)


def model_for(header: Header) -> GraphModel | None:
    return None if header.is_paper or header.is_lossless else _load(header.model)

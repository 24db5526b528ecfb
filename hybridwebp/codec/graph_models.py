"""The trained models of the graph profile. A file names its model by number."""

import os
from functools import cache

from hybridwebp.format.header import Coding
from hybridwebp.native.binding import GraphModel, constant

NEWEST = constant("kNewestModel")  # The encoder's. Earlier ones stay in models/ for ever.


# Importing pathlib would add a tenth to the start-up of `hybridwebp decode`.
def model_path(number: int) -> str:
    return os.path.join(os.path.dirname(__file__), "models", f"graph-{number}.bin")  # noqa: PTH118, PTH120


@cache
def _load(number: int) -> GraphModel:
    with open(model_path(number), "rb") as file:  # noqa: PTH123
        return GraphModel(file.read(), number)


def model_for(coding: Coding, number: int) -> GraphModel | None:
    return None if coding.is_paper or coding.is_lossless else _load(number)

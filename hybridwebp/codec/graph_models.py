"""The trained models of the graph profile. A file names its model by number."""

import os
from functools import cache

from hybridwebp.format.header import Coding
from hybridwebp.native.binding import GraphModel, constant

NEWEST = constant("kNewestModel")  # The encoder's. Earlier ones stay in models/ for ever.


# Importing pathlib would add a tenth to the start-up of `hybridwebp decode`.
def read_model(name: str) -> bytes:
    with open(os.path.join(os.path.dirname(__file__), "models", name), "rb") as file:  # noqa: PTH118, PTH120, PTH123
        return file.read()


@cache
def _load(number: int) -> GraphModel:
    return GraphModel(read_model(f"graph-{number}.bin"), number)


def model_for(coding: Coding, number: int) -> GraphModel | None:
    return None if coding.is_paper or coding.is_lossless else _load(number)

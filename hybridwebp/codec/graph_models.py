"""The trained models of the graph profile. A file names one by number, or a user's by its hash."""

import os
import stat
from functools import cache, lru_cache

from hybridwebp.errors import DecodeError, HybridWebPError, OptionError
from hybridwebp.format.header import Header
from hybridwebp.format.options import ModelFile, Options
from hybridwebp.native.binding import OWN_MODEL, GraphModel, constant

NEWEST = constant("kNewestModel")  # The encoder's. Earlier ones stay in models/ for ever.
MOST_BYTES = 1 << 22  # The largest shapes take under half of this.


# Importing pathlib would add a tenth to the start-up of `hybridwebp decode`.
def read_model(name: str) -> bytes:
    with open(os.path.join(os.path.dirname(__file__), "models", name), "rb") as file:  # noqa: PTH118, PTH120, PTH123
        return file.read()


@cache
def _released(number: int) -> GraphModel:
    name = f"graph-{number}.bin"
    try:
        return GraphModel(read_model(name), number)
    except OptionError as error:
        raise HybridWebPError(f"{name}: {error}; install hybridwebp again") from None


# By its bytes, so that a file that is trained again is never taken for its old self.
_expanded = lru_cache(maxsize=4)(GraphModel)


def own_model(path: ModelFile) -> GraphModel:
    if not isinstance(path, str | os.PathLike):
        raise OptionError(f"model_file must be a path, not {type(path).__name__}")
    try:
        # It is read for each picture, which a pipe would not bear.
        if not stat.S_ISREG(os.stat(path).st_mode):  # noqa: PTH116
            raise OptionError("not a regular file")
        with open(path, "rb") as file:  # noqa: PTH123
            return _expanded(file.read(MOST_BYTES), OWN_MODEL)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise OptionError(f"cannot use the model {os.fspath(path)}: {cause}") from None


def model_to_write(options: Options) -> GraphModel | None:
    if options.is_paper or options.is_lossless:
        return None
    return _released(NEWEST) if options.model_file is None else own_model(options.model_file)


def model_to_read(header: Header, path: ModelFile | None) -> GraphModel | None:
    """`path` counts only for a file that needs it, so that a folder may hold all kinds."""
    if header.is_paper or header.is_lossless:
        return None
    if header.model != OWN_MODEL:
        return _released(header.model)
    need = f"the file needs its author's own model, {header.model_hash:08x}"
    if path is None:
        raise DecodeError(f"{need}: pass it with --model-file")
    if (model := own_model(path)).hash != header.model_hash:
        raise DecodeError(f"{need}, but {os.fspath(path)} is {model.hash:08x}")
    return model

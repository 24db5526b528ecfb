"""Turns the `engine` argument into a callback. The native engine imports no NumPy."""

import importlib
import os
import runpy
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hybridwebp.errors import EngineError, OptionError, located
from hybridwebp.format.header import Coding
from hybridwebp.native.binding import Callback

BUILT_IN = ("native", "python")
EngineArgument = str | Callable[[Any], Any]


@dataclass(frozen=True)
class Engine:
    name: str
    function: Callable[[Any], Any] | None = None  # A researcher's own.

    def callback(self, coding: Coding) -> Callback | None:
        if coding.is_lossless or (self.function is None and self.name == "native"):
            return None
        from hybridwebp.engine import callbacks

        if self.function is None:
            return callbacks.python_engine(coding)
        return callbacks.own_engine(self.function, self.name, coding)


def _namespace(module: str) -> dict[str, Any]:
    if module.endswith(".py"):
        return runpy.run_path(module)
    # A console script does not look in the current folder, where a researcher's file will be.
    sys.path.append(os.curdir)
    try:
        sys.path_importer_cache.pop(os.curdir, None)
        return vars(importlib.import_module(module))
    finally:
        sys.path.remove(os.curdir)


def choose_engine(engine: EngineArgument) -> Engine:
    if callable(engine):
        named = engine if hasattr(engine, "__qualname__") else type(engine)
        return Engine(f"{named.__module__}:{named.__qualname__}", engine)
    if engine in BUILT_IN:
        return Engine(engine)
    module, _, name = str(engine).rpartition(":")
    if not module or not name:
        raise OptionError(f"engine must be native, python or MODULE:NAME, not {engine!r}")
    try:
        function = _namespace(module).get(name)
    except Exception as error:
        raise EngineError(f"cannot load engine {engine}: {located(error)}") from error
    if not callable(function):
        raise EngineError(f"cannot load engine {engine}: {module} has no function {name}")
    return Engine(engine, function)

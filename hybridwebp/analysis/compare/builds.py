"""Digests of the code that makes a point, so that changed code misses the cache."""

import hashlib
import sys
from collections.abc import Iterable
from pathlib import Path

import hybridwebp
from hybridwebp.codec.engine_choice import BUILT_IN, choose_engine
from hybridwebp.codec.graph_models import own_model

PACKAGE = Path(hybridwebp.__file__).parent
CODE_AND_TABLES = {".py", ".so", ".pyd", ".bin", ".npy", ".npz"}


def _digest(root: Path, paths: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in sorted(paths):
        if path.suffix in CODE_AND_TABLES and path.is_file():
            digest.update(ascii(path.relative_to(root).as_posix()).encode())
            digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:16]


def codec_digest(package: Path = PACKAGE) -> str:
    """Covers the extension, the trained models and the Python around them."""
    tools = package / "analysis", package / "cli"
    files = (path for path in package.rglob("*") if not any(map(path.is_relative_to, tools)))
    return _digest(package, files)


def measuring_digest() -> str:
    names = "shared/metrics.py", "compare/codecs.py", "compare/measure.py", "compare/subjects.py"
    return _digest(PACKAGE, (PACKAGE / "analysis" / name for name in names))


def engine_digest(engine: str) -> str:
    """Covers the engine's whole package, or else its folder, where its helpers will be."""
    choose_engine(engine)
    module = engine.rpartition(":")[0]
    if module.endswith(".py"):
        folder = Path(module).parent
    else:
        top = sys.modules[module.partition(".")[0]]
        if hasattr(top, "__path__"):
            roots = map(Path, top.__path__)
            return "".join(_digest(root, root.rglob("*")) for root in roots)
        folder = Path(top.__file__ or sys.executable).parent
    return _digest(folder, folder.iterdir())


def hybridwebp_build(engine: str, model_file: str | None = None) -> str:
    build = f"hybridwebp {hybridwebp.__version__}, build {codec_digest()}"
    if model_file is not None:
        build += f", model {own_model(model_file).hash:08x}"
    return build if engine in BUILT_IN else f"{build}, engine {engine_digest(engine)}"

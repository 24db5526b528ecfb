"""JSON in and out. A file is only ever data: nothing that it names is imported or opened."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import msgspec

from hybridwebp.errors import HybridWebPError

Kind = TypeVar("Kind")


def to_json(document: object) -> bytes:
    return msgspec.json.format(msgspec.json.encode(document), indent=1) + b"\n"


def checked(document: object, kind: type[Kind]) -> Kind:
    return msgspec.json.decode(msgspec.json.encode(document), type=kind, strict=False)


@contextmanager
def reading_json(path: Path, expected: str) -> Iterator[object]:
    """Yields the document. A ValueError inside the block becomes one line about the file."""
    try:
        # Unlike msgspec's parser, json takes a byte-order mark and UTF-16, and gives line numbers.
        yield json.loads(path.read_bytes())
    except UnicodeError as error:
        raise HybridWebPError(f"{path}: not Unicode text: save it as UTF-8") from error
    except (ValueError, RecursionError, msgspec.MsgspecError) as error:
        raise HybridWebPError(f"{path}: not {expected}: {error}") from error

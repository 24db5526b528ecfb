"""Keeps each finished task in a file of its own, so that an interrupted sweep loses nothing."""

import hashlib
import json
from pathlib import Path

import msgspec

from hybridwebp.analysis.compare.builds import measuring_digest
from hybridwebp.analysis.compare.measure import Task
from hybridwebp.analysis.compare.results import Match, Measurement
from hybridwebp.analysis.shared.versions import package_version
from hybridwebp.picture.output import write_atomically


class Cache:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._folder = folder
        self._tools = [measuring_digest(), *map(package_version, ("numpy", "scipy", "ssimulacra2"))]

    def _path(self, task: Task) -> Path:
        codec = task.build, task.codec.settings, task.quality, task.target_bytes
        key = json.dumps([task.original.digest, codec, task.metrics, self._tools], sort_keys=True)
        return self._folder / f"{hashlib.sha256(key.encode()).hexdigest()}.json"

    def get(self, task: Task) -> Measurement | Match | None:
        """None also for a damaged entry, which is then measured again."""
        try:
            data = self._path(task).read_bytes()
            if task.target_bytes is None:
                return msgspec.json.decode(data, type=Measurement)
            return msgspec.json.decode(data, type=Match)
        except (OSError, ValueError, msgspec.MsgspecError):
            return None

    def put(self, task: Task, result: Measurement | Match) -> None:
        write_atomically(self._path(task), msgspec.json.encode(result))

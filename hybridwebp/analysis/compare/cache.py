"""Keeps each finished task in a file of its own, so that an interrupted sweep loses nothing.

Entries hold parts of the pictures, so only their owner may read them.
"""

import hashlib
import json
from pathlib import Path

import msgspec
from platformdirs import user_cache_path

from hybridwebp.analysis.compare.builds import measuring_digest
from hybridwebp.analysis.compare.measure import Task
from hybridwebp.analysis.compare.results import Match, Measurement
from hybridwebp.analysis.shared.versions import package_version
from hybridwebp.picture.output import PRIVATE, write_atomically


class Cache:
    def __init__(self, folder: Path | None) -> None:
        is_ours, folder = folder is None, folder or user_cache_path("hybridwebp") / "compare"
        folder.mkdir(0o700, parents=True, exist_ok=True)
        if is_ours:  # It may be older than this rule.
            folder.chmod(0o700)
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
        write_atomically(self._path(task), msgspec.json.encode(result), mode=PRIVATE)

"""Stored JPEG files, beside the other programs that give them back."""

import io
import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from statistics import mean

import imagecodecs
import lepton_jpeg_python as lepton

import hybridwebp
from benchmarks.coders import JPEG
from benchmarks.measures import DECODE_ROUNDS, ENCODE_ROUNDS, Row, fastest, speed_up
from benchmarks.workload import Workload

Change = Callable[[bytes], bytes]


def _store(jpeg: bytes, threads: int | None = 1, K: int = 4) -> bytes:
    return hybridwebp.encode(io.BytesIO(jpeg), lossless=True, threads=threads, K=K)


_rebuild = partial(hybridwebp.decode_jpeg, threads=1)
CODERS: dict[str, tuple[Change, Change]] = {
    "hybridwebp": (_store, _rebuild),
    "hybridwebp, K=16": (partial(_store, K=16), _rebuild),
    "Lepton": (lepton.compress_bytes, lepton.decompress_bytes),
    "JPEG XL": (
        lambda jpeg: bytes(imagecodecs.jpegxl_encode_jpeg(jpeg)),
        lambda file: bytes(imagecodecs.jpegxl_decode_jpeg(file, numthreads=1)),
    ),
}


def _against_rivals(jpegs: list[bytes]) -> Iterator[Row]:
    sizes = {name: list[int]() for name in CODERS}
    encoding, decoding = Counter[str](), Counter[str]()
    for jpeg in jpegs:
        encodes = {name: partial(store, jpeg) for name, (store, _) in CODERS.items()}
        files = {name: encode() for name, encode in encodes.items()}
        decodes = {name: partial(CODERS[name][1], file) for name, file in files.items()}
        for name, decode in decodes.items():
            if decode() != jpeg:
                raise RuntimeError(f"{name} changed a file")
            sizes[name].append(len(files[name]))
        # Lepton's threads cannot be turned off.
        encoding.update(fastest(encodes, ENCODE_ROUNDS, time.process_time))
        decoding.update(fastest(decodes, ENCODE_ROUNDS, time.process_time))
    for name, own in sizes.items():
        anchors = {"the file": list(map(len, jpegs)), "Lepton": sizes["Lepton"]}
        yield {
            "Coder": name,
            **{
                f"Size against {anchor}, %": 100
                * mean(a / b - 1 for a, b in zip(own, others, strict=True))
                for anchor, others in anchors.items()
            },
            "Encode / Lepton": encoding[name] / encoding["Lepton"],
            "Decode / Lepton": decoding[name] / decoding["Lepton"],
        }


def jpeg(workload: Workload) -> Iterator[Row]:
    """Size and processor time of stored JPEG files, and the largest one's speed-up on all cores."""
    jpegs = list(workload.jpeg_files or map(JPEG.encode, workload.pictures))
    yield from _against_rivals(jpegs)
    largest = max(jpegs, key=len)
    store, rebuild = partial(_store, largest), partial(hybridwebp.decode_jpeg, _store(largest))
    yield {
        f"{step}: speed-up": speed_up(
            partial(call, threads=1), partial(call, threads=None), DECODE_ROUNDS
        )
        for step, call in (("Encode", store), ("Decode", rebuild))
    }

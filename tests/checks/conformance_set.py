"""The files that every decoder must turn into the same pixels, for ever."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent.parent / "conformance"
ANIMATIONS = FOLDER / "animations"
JPEGS = FOLDER / "jpegs"  # Their hashes are of the JPEG files.
HASHES_NAME = "pixels.sha256"


def expected_hashes(folder: Path = FOLDER) -> dict[Path, str]:
    """Each file, with the SHA-256 of its own samples: decode_array's, for each frame in turn."""
    files = set(folder.glob("*.hwebp"))
    if not files:
        raise ValueError(f"{folder} has no conformance files")
    lines = (line.split(maxsplit=1) for line in (folder / HASHES_NAME).read_text().splitlines())
    hashes = {folder / name.removeprefix("*"): digest for digest, name in lines}
    if unmatched := sorted(path.name for path in files ^ hashes.keys()):
        raise ValueError(f"{HASHES_NAME} and its folder disagree about {', '.join(unmatched)}")
    return hashes

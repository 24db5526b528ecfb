"""docs/jpeg-format.md is enough to write a decoder."""

import hashlib

import pytest

from tests.checks.conformance_set import JPEGS, expected_hashes
from tests.reference import jpeg

HASHES = {
    path: digest for path, digest in expected_hashes(JPEGS).items() if "large" not in path.name
}


@pytest.mark.parametrize("path", HASHES, ids=lambda path: path.stem)
def test_the_reference_agrees_on_a_conformance_file(path):
    assert hashlib.sha256(jpeg.decode(path.read_bytes())).hexdigest() == HASHES[path]

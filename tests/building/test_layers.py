import pytest

from build_support import layers


@pytest.mark.parametrize(
    ("source", "header", "is_allowed"),
    [
        ("library/a.c", "lossy/b.h", True),
        ("lossy/encoder/a.c", "base/encoder/b.h", True),
        ("research/a.c", "lossy/encoder/b.h", True),
        ("base/a.c", "lossy/b.h", False),
        ("lossy/a.c", "lossless/b.h", False),
        ("lossy/a.c", "lossy/encoder/b.h", False),
        ("stray/a.c", "base/b.h", False),
    ],
)
def test_includes_must_run_downwards(tmp_path, source, header, is_allowed):
    for name, text in ((source, f'#include "{header}"'), (header, "")):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert len(list(layers.faults(tmp_path))) == (not is_allowed)

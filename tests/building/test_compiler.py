"""Whatever compiler flags a user passes, the floats stay exact or the build stops."""

import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from build_support import ROOT, BuildError
from build_support.compiler import CSRC, Toolchain, run_tool
from hybridwebp.native import _native

PROBE = ROOT / "tests" / "native" / "probe_floats.c"
COMPILERS = [name for name in ("gcc", "clang") if shutil.which(name)]


def liberties(program):
    return subprocess.check_output([program], text=True).splitlines()


def build_probe(toolchain, folder):
    toolchain.run(*toolchain.fixed_flags(), "-c", PROBE, "-o", folder / "probe.o")
    return toolchain.link([folder / "probe.o"], folder / "probe")


def test_a_missing_compiler_says_what_to_do(monkeypatch):
    monkeypatch.setenv("CC", "no-such-compiler")
    with pytest.raises(BuildError, match=r"'no-such-compiler' was not found\. Install gcc"):
        Toolchain.from_environment().objects()


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize(
    "flags",
    [
        "-ffast-math",
        "-Ofast",
        "-funsafe-math-optimizations",
        "-O3 -march=native -ffp-contract=fast",
        "-Ofast -march=native -flto",
    ],
)
def test_user_flags_leave_floats_exact(compiler, flags, tmp_path, monkeypatch):
    monkeypatch.setenv("CC", compiler)
    monkeypatch.setenv("CFLAGS", flags)
    toolchain = Toolchain.from_environment()
    assert set(flags.split()) <= set(toolchain.flags)
    assert liberties(build_probe(toolchain, tmp_path)) == []


@pytest.mark.skipif("clang" not in COMPILERS, reason="only clang builds for macOS")
@pytest.mark.parametrize(("name", "feature"), [("a_avx2.c", "+avx2"), ("a_sse41.c", "+sse4.1")])
def test_a_universal_build_gives_vector_flags_to_x86_alone(name, feature, tmp_path, monkeypatch):
    monkeypatch.setenv("CC", "clang --target=x86_64-apple-macos11")
    monkeypatch.setenv("ARCHFLAGS", "-arch arm64 -arch x86_64")
    toolchain, source = Toolchain.from_environment(), tmp_path / name
    source.touch()
    flags = [*toolchain.flags, *toolchain.fixed_flags(), *toolchain.vector_flags(source)]
    plan = run_tool([*toolchain.command, *flags, "-###", "-c", source]).stderr
    arm, x86 = (shlex.split(line) for line in plan.splitlines() if '"-cc1"' in line)
    x86_only = {feature, "-fma", "WEBP_HAVE_SSE41"}
    assert arm[arm.index("-triple") + 1].startswith("arm64")
    assert x86_only <= set(x86)
    assert not x86_only & set(arm)
    assert "-ffp-contract=off" in set(arm) & set(x86)
    assert re.findall("warning: .*", plan) == []


def test_the_probe_notices_an_unguarded_build(tmp_path):
    toolchain = replace(Toolchain.from_environment(), flags=("-O2", "-funsafe-math-optimizations"))
    toolchain.run(f"-I{CSRC}", f"-I{CSRC}/include", PROBE, "-o", tmp_path / "probe")
    assert {"reordered sum", "multiplied by a reciprocal"} <= set(liberties(tmp_path / "probe"))


@pytest.mark.skipif(sys.platform != "linux", reason="crtfastmath.o is part of GNU toolchains")
def test_a_hidden_fast_math_link_stops_the_build(tmp_path):
    (tmp_path / "flags").write_text("-ffast-math")
    toolchain = replace(Toolchain.from_environment(), flags=(f"@{tmp_path / 'flags'}",))
    with pytest.raises(BuildError, match="Remove the fast-math option"):
        build_probe(toolchain, tmp_path)


def test_the_source_refuses_fast_math_from_any_other_build():
    with pytest.raises(BuildError, match="needs strict IEEE floats"):
        Toolchain.from_environment().run(
            "-ffast-math", f"-I{CSRC}", f"-I{CSRC}/include", "-fsyntax-only", PROBE
        )


@pytest.mark.skipif(sys.platform != "linux", reason="reads an ELF symbol table")
def test_the_extension_shares_no_libwebp_symbol_with_pillow():
    def symbols(which):
        command = ["nm", "--dynamic", which, _native.__file__]
        lines = subprocess.check_output(command, text=True).splitlines()
        return [line.split()[-1] for line in lines]

    assert [name for name in symbols("--defined-only") if name[0] != "_"] == ["PyInit__native"]
    ours = ("WebP", "VP8", "SharpYuv", "Hw", "kHw")
    assert [name for name in symbols("--undefined-only") if name.startswith(ours)] == []

"""Adds patched libwebp to setuptools' build; everything else is in pyproject.toml."""

import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

sys.path.insert(0, str(Path(__file__).parent))

from build_support import libwebp
from build_support.compiler import Toolchain, exact_linker


class BuildCodec(build_ext):
    def build_extension(self, extension: Extension) -> None:
        extension.extra_objects = [str(path) for path in Toolchain.from_environment().objects()]
        self.compiler.linker_so = exact_linker(self.compiler.linker_so)
        self.force = True  # setuptools does not see that the objects have changed.
        super().build_extension(extension)


class BuildPackageWithNotices(build_py):
    def run(self) -> None:
        super().run()
        libwebp.copy_notices(Path(self.build_lib, "hybridwebp", "licenses", "libwebp"))


class SdistWithLibwebp(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        folder = Path(base_dir, libwebp.SDIST_FOLDER)
        folder.mkdir(exist_ok=True)
        (folder / libwebp.ARCHIVE_NAME).write_bytes(libwebp.archive())


setup(
    cffi_modules=["build_ffi.py:builder"],
    cmdclass={
        "build_ext": BuildCodec,
        "build_py": BuildPackageWithNotices,
        "sdist": SdistWithLibwebp,
    },
)

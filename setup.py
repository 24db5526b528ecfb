"""Adds patched libwebp to setuptools' build; everything else is in pyproject.toml."""

import sys
import sysconfig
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
        toolchain = Toolchain.from_environment()
        extension.extra_objects = [str(path) for path in toolchain.objects()]
        extension.extra_compile_args = toolchain.fixed_flags()  # It includes our headers.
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


# One wheel serves every later Python, but for the free-threaded ones, which have no stable ABI.
STABLE_ABI = {} if sysconfig.get_config_var("Py_GIL_DISABLED") else {"py_limited_api": "cp311"}

setup(
    options={"bdist_wheel": STABLE_ABI},
    cffi_modules=["build_ffi.py:builder"],
    cmdclass={
        "build_ext": BuildCodec,
        "build_py": BuildPackageWithNotices,
        "sdist": SdistWithLibwebp,
    },
)

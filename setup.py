"""Adds patched libwebp to setuptools' build; everything else is in pyproject.toml."""

import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

sys.path.insert(0, str(Path(__file__).parent))

from build_support import BuildError
from build_support.compiler import Toolchain


class BuildCodec(build_ext):
    def build_extension(self, extension: Extension) -> None:
        try:
            extension.extra_objects = [str(path) for path in Toolchain.from_environment().objects()]
        except BuildError as error:
            raise CompileError(str(error)) from None
        self.force = True  # setuptools does not see that the objects have changed.
        super().build_extension(extension)


setup(cffi_modules=["build_ffi.py:builder"], cmdclass={"build_ext": BuildCodec})

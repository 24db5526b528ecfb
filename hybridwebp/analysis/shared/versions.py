"""The versions of everything that a measurement depends on."""

import platform
from importlib import metadata

from PIL import features

import hybridwebp


def package_version(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "not installed"


def library_versions(*more_packages: str) -> dict[str, str]:
    packages = "Pillow", "numpy", "scipy", *more_packages
    return {
        "hybridwebp": hybridwebp.__version__,
        "Python": platform.python_version(),
        **{name: package_version(name) for name in packages},
        "platform": f"{platform.system()} {platform.machine()}",
    }


def pillow_library(format_name: str) -> str:
    """What Pillow codes a format with."""
    if format_name == "PNG":
        inner = f"zlib {features.version('zlib')}"
    elif format_name == "AVIF":
        from PIL.AvifImagePlugin import get_codec_version

        codecs = {name: get_codec_version(name) for name in ("aom", "dav1d", "rav1e", "svt")}
        parts = [f"{name} {version}" for name, version in codecs.items() if version]
        inner = ", ".join([f"libavif {features.version('avif')}", *parts])
    elif format_name == "WEBP":
        inner = f"libwebp {features.version('webp')}"
    elif turbo := features.version("libjpeg_turbo"):
        inner = f"libjpeg-turbo {turbo}"
    else:
        inner = f"libjpeg {features.version('jpg')}"
    return f"Pillow {package_version('Pillow')}, {inner}"

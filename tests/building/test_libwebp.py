"""Where the build gets libwebp from. Every source here is a stand-in on this machine."""

import hashlib
import os
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from build_support import ROOT, BuildError, libwebp

RELEASE = b"stands in for the release archive"


@pytest.fixture
def upstream(tmp_path, monkeypatch):
    """Cuts off every real source. Returns the file that a loopback server offers, once written."""
    served = tmp_path / "served"
    served.mkdir()
    handler = partial(SimpleHTTPRequestHandler, directory=served)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        monkeypatch.setattr(libwebp, "UPSTREAM_URL", f"http://127.0.0.1:{server.server_port}/file")
        monkeypatch.setattr(libwebp, "SHA256", hashlib.sha256(RELEASE).hexdigest())
        monkeypatch.setattr(libwebp, "ROOT", tmp_path)
        monkeypatch.delenv(libwebp.ARCHIVE_VARIABLE, raising=False)
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.setenv("no_proxy", "*")
        yield served / "file"
        server.shutdown()


def install_apt(folder, on_source):
    script = folder / "apt-get"
    script.write_text(
        '#!/bin/sh\ncase "$*" in\n'
        "indextargets*) echo file:/mirror/debian/;;\n"
        f'*" source "*) {on_source};;\nesac\n'
    )
    script.chmod(0o755)


def test_upstream_is_fetched_once_and_then_cached(upstream):
    upstream.write_bytes(RELEASE)
    assert libwebp.archive() == RELEASE
    upstream.unlink()
    assert libwebp.archive() == RELEASE


def test_debian_comes_before_upstream(upstream, tmp_path):
    upstream.write_bytes(b"would fail the hash")
    install_apt(tmp_path, f"printf '{RELEASE.decode()}' >libwebp_{libwebp.VERSION}.orig.tar.gz")
    assert libwebp.archive() == RELEASE


@pytest.mark.parametrize("on_source", ["exit 100", "printf newer >libwebp_9.0.0.orig.tar.gz"])
def test_upstream_serves_when_debian_lacks_the_release(upstream, tmp_path, on_source):
    upstream.write_bytes(RELEASE)
    install_apt(tmp_path, on_source)
    assert libwebp.archive() == RELEASE


def test_no_reachable_source_says_what_to_do(upstream):
    expected = f"Cannot get libwebp.*Debian: .*upstream: .*404.*set {libwebp.ARCHIVE_VARIABLE}"
    with pytest.raises(BuildError, match=expected):
        libwebp.archive()


def test_a_wrong_download_is_refused_and_not_cached(upstream):
    upstream.write_bytes(b"something else")
    with pytest.raises(BuildError, match=f"sha256 is .*set {libwebp.ARCHIVE_VARIABLE}"):
        libwebp.archive()
    assert not (libwebp.cache_folder() / libwebp.ARCHIVE_NAME).exists()


@pytest.mark.parametrize("place", ["variable", "sdist", "cache"])
def test_a_local_file_is_checked_every_time(upstream, tmp_path, monkeypatch, place):
    folders = {"sdist": tmp_path / libwebp.SDIST_FOLDER, "cache": libwebp.cache_folder()}
    path = folders.get(place, tmp_path) / libwebp.ARCHIVE_NAME
    if place == "variable":
        monkeypatch.setenv(libwebp.ARCHIVE_VARIABLE, str(path))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(RELEASE)
    assert libwebp.archive() == RELEASE
    path.write_bytes(RELEASE[:-1])
    with pytest.raises(BuildError, match=r"is not libwebp.*(Delete it|unset it)"):
        libwebp.archive()


def test_a_failed_pip_install_shows_the_remedy(tmp_path):
    project = tmp_path / "project"
    for name in ("build_support", "csrc", "hybridwebp"):
        shutil.copytree(ROOT / name, project / name, ignore=shutil.ignore_patterns("*.so", "*.pyc"))
    for name in ("build_ffi.py", "LICENSE", "pyproject.toml", "README.md", "setup.py"):
        shutil.copy(ROOT / name, project)
    offline = ["--no-index", "--no-build-isolation", "--no-deps", "--disable-pip-version-check"]
    result = subprocess.run(
        [sys.executable, "-m", "pip", "install", *offline, "--target", tmp_path / "out", project],
        env={**os.environ, libwebp.ARCHIVE_VARIABLE: str(tmp_path / "missing.tar.gz")},
        capture_output=True,
        text=True,
    )
    assert result.returncode != 0
    assert f"is not a file. Point {libwebp.ARCHIVE_VARIABLE} at" in result.stderr
    assert "Traceback" not in result.stderr

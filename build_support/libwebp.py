"""Gets the pinned libwebp release and applies patches/ to it."""

import hashlib
import http.client
import io
import os
import shutil
import subprocess
import tarfile
import tempfile
import urllib.request
from collections.abc import Callable
from pathlib import Path

import patch_ng

from build_support import ROOT, BuildError

VERSION = "1.5.0"
SHA256 = "7d6fab70cf844bf6769077bd5d7a74893f8ffd4dfb42861745750c63c2a5c92c"
ARCHIVE_NAME = f"libwebp-{VERSION}.tar.gz"
UPSTREAM_URL = (
    f"https://storage.googleapis.com/downloads.webmproject.org/releases/webp/{ARCHIVE_NAME}"
)
DEBIAN_SUITE = "trixie"
ARCHIVE_VARIABLE = "HYBRIDWEBP_LIBWEBP_ARCHIVE"
SDIST_FOLDER = "third_party"
NOTICES = ("AUTHORS", "COPYING", "PATENTS")
NETWORK_SECONDS = 120


def cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "hybridwebp-build"


def verified(archive: bytes, origin: str, remedy: str) -> bytes:
    digest = hashlib.sha256(archive).hexdigest()
    if digest != SHA256:
        raise BuildError(
            f"{origin} is not libwebp {VERSION}: its sha256 is {digest}, not {SHA256}. {remedy}"
        )
    return archive


def from_local_file() -> bytes | None:
    if named := os.environ.get(ARCHIVE_VARIABLE):
        remedy = f"Point {ARCHIVE_VARIABLE} at {ARCHIVE_NAME}, or unset it."
        if not Path(named).is_file():
            raise BuildError(f"{named} is not a file. {remedy}")
        return verified(Path(named).read_bytes(), named, remedy)
    for path in (ROOT / SDIST_FOLDER / ARCHIVE_NAME, cache_folder() / ARCHIVE_NAME):
        if path.is_file():
            return verified(path.read_bytes(), str(path), "Delete it and build again.")
    return None


def from_debian() -> bytes:
    """Fetches Debian's source package from the machine's own mirror, in a scratch folder."""

    def apt(*arguments: str, folder: Path | None = None) -> str:
        return subprocess.run(
            ["apt-get", *arguments],
            cwd=folder,
            check=True,
            capture_output=True,
            text=True,
            timeout=NETWORK_SECONDS,
        ).stdout

    listed = apt("indextargets", "--no-release-info", "--format", "$(REPO_URI)").split()
    mirrors = [uri for uri in listed if uri.rstrip("/").endswith("/debian")]
    if not mirrors:
        raise OSError("apt has no Debian mirror")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for folder in ("parts", "lists/partial", "cache"):
            (scratch / folder).mkdir(parents=True)
        # The pinned hash vouches for the archive, so an old keyring need not know the suite.
        (scratch / "list").write_text(f"deb-src [trusted=yes] {mirrors[0]} {DEBIAN_SUITE} main\n")
        options = [
            f"-oDir::Etc::SourceList={scratch / 'list'}",
            f"-oDir::Etc::SourceParts={scratch / 'parts'}",
            f"-oDir::State::Lists={scratch / 'lists'}",
            f"-oDir::Cache={scratch / 'cache'}",
        ]
        apt(*options, "update")
        apt(*options, "source", "--download-only", "libwebp", folder=scratch)
        return (scratch / f"libwebp_{VERSION}.orig.tar.gz").read_bytes()


def from_upstream() -> bytes:
    with urllib.request.urlopen(UPSTREAM_URL, timeout=NETWORK_SECONDS) as response:
        return bytes(response.read())


def download() -> bytes:
    remedy = f"Download {UPSTREAM_URL} some other way, and set {ARCHIVE_VARIABLE} to its path."
    routes: dict[str, Callable[[], bytes]] = {"Debian": from_debian, "upstream": from_upstream}
    failures = []
    for origin, fetch in routes.items():
        try:
            return verified(fetch(), f"The archive from {origin}", remedy)
        except (OSError, subprocess.SubprocessError, http.client.HTTPException) as error:
            failures.append(f"{origin}: {error}")
    raise BuildError(f"Cannot get libwebp {VERSION} ({'; '.join(failures)}). {remedy}")


def archive() -> bytes:
    """The release archive, from the first source that has it, with its hash checked."""
    if local := from_local_file():
        return local
    fetched = download()
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=cache_folder(), delete=False) as partial:
            partial.write(fetched)
        Path(partial.name).replace(cache_folder() / ARCHIVE_NAME)
    except OSError:
        pass  # A read-only home only costs the next build a download.
    return fetched


def patched_source() -> Path:
    """The folder that holds libwebp with our patches applied."""
    release = archive()
    patches = sorted((ROOT / "patches").glob("*.patch"))
    recipe = hashlib.sha256(b"".join([release, *(path.read_bytes() for path in patches)]))
    source = ROOT / "build" / f"libwebp-{recipe.hexdigest()[:12]}"
    if source.is_dir():
        return source
    source.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=source.parent) as name:
        with tarfile.open(fileobj=io.BytesIO(release)) as tar:
            tar.extraction_filter = getattr(tarfile, "data_filter", None)  # From Python 3.11.4.
            tar.extractall(name)
        tree = Path(name) / f"libwebp-{VERSION}"
        for path in patches:
            patch = patch_ng.fromfile(str(path))
            if not patch or not patch.apply(strip=1, root=str(tree)):
                raise BuildError(f"{path} does not apply to libwebp {VERSION}. Update the patch.")
        shutil.move(tree, source)
    return source


def copy_notices(folder: Path) -> None:
    """libwebp's licence asks that these travel with every binary made from it."""
    source = patched_source()
    folder.mkdir(parents=True, exist_ok=True)
    for name in NOTICES:
        shutil.copyfile(source / name, folder / name)

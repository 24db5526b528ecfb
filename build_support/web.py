"""Compiles the decoder to WebAssembly, and packs it with web/src as an npm tarball."""

import json
import os
import shutil
from pathlib import Path

from build_support import ROOT, BuildError, release
from build_support.compiler import NOT_FOR_DECODERS, Toolchain, run_tool

WEB = ROOT / "web"
FOLDER = ROOT / "build" / "web" / "package"
GET_THE_TOOLS = "On Debian: apt-get install clang lld wasi-libc libclang-rt-dev-wasm32 binaryen npm"
# Its malloc is linked in.
WASI_LIBC_NOTICE = Path("/usr/share/doc/wasi-libc/copyright")
FLAGS = (
    "--target=wasm32-wasi",
    "-msimd128",
    "-mbulk-memory",
    "-mnontrapping-fptoint",
    "-msign-ext",
    "-ftls-model=local-exec",  # The only one that clang 14 can make, for errno.
    "-O2",
    "-fno-vectorize",  # The kernels are vectors already. Elsewhere it adds size and no speed.
    "-DNDEBUG",
    "-DWEBP_REDUCE_SIZE",  # Leaves out libwebp's scaling,
    "-DWEBP_REDUCE_CSP",  # and its rarer layouts of pixels.
)
EXPORTS = ("HwNewDecoder", "HwStatusMessage", "ReportInfo", "malloc", "free")
# What each module exports besides. The linker leaves out all that these do not need.
MODULES = {"hybridwebp.wasm": ("HwAddModel", "HwDecode"), "hybridwebp-jpeg.wasm": ("HwDecodeJpeg",)}
LINK_FLAGS = (
    "-nostartfiles",
    "-Wl,--no-entry,--strip-debug",
    f"-Wl,-z,stack-size={1 << 20}",
    "-Wl,--stack-first",  # An overflow then traps, and cannot spoil the data.
)
# The lowest addresses are the stack's far end, so a load may take over a small added constant.
OPTIMISER_FLAGS = ("--low-memory-unused", "-O3", "--converge", "--strip-producers")
# Only the paper profile's `solver` and `rho` reach these, so size counts more than speed.
SELDOM_RUN = ("learner/lagrangian.c", "learner/lasso.c")
FETCHED_MODEL = 1  # It is large, and only old files need it. The others are built in.


def compile_decoders(folder: Path) -> None:
    toolchain = Toolchain(("clang",), FLAGS, bool(os.environ.get("HYBRIDWEBP_WERROR")))
    objects = toolchain.objects(
        WEB / "bindings.c",
        release.models_as_c(release.models().keys() - {FETCHED_MODEL}, advisers=False),
        without=NOT_FOR_DECODERS,
        public_flags=("-DHW_BUILT_IN_MODELS",),
        compact=SELDOM_RUN,
    )
    for name, functions in MODULES.items():
        target, exports = folder / name, (f"-Wl,--export={each}" for each in EXPORTS + functions)
        # At -O0, or clang would run wasm-opt too, with options of its own.
        toolchain.run("-O0", *LINK_FLAGS, *exports, *objects, "-o", target)
        run_tool(["wasm-opt", *OPTIMISER_FLAGS, target, "-o", target], GET_THE_TOOLS)


def manifest() -> str:
    """web/package.json, with the release's version and without what only its developers need."""
    fields = json.loads((WEB / "package.json").read_text())
    kept = {key: fields[key] for key in fields if key not in ("scripts", "devDependencies")}
    return json.dumps({"name": kept["name"], "version": release.version(), **kept}, indent=2) + "\n"


def tarball() -> Path:
    return ROOT / "dist" / f"hybridwebp-{release.version()}.tgz"


def pack() -> None:
    shutil.rmtree(FOLDER, ignore_errors=True)
    shutil.copytree(WEB / "src", FOLDER)
    compile_decoders(FOLDER)
    shutil.copy(release.models()[FETCHED_MODEL], FOLDER)
    shutil.copyfile(ROOT / "docs" / "web.md", FOLDER / "README.md")
    release.copy_licences(FOLDER)
    shutil.copyfile(WASI_LIBC_NOTICE, FOLDER / "licenses" / "wasi-libc")
    (FOLDER / "package.json").write_text(manifest())
    tarball().parent.mkdir(exist_ok=True)
    run_tool(["npm", "pack", FOLDER, "--pack-destination", tarball().parent], GET_THE_TOOLS)


def main() -> None:
    try:
        if not (shutil.which("clang") and WASI_LIBC_NOTICE.is_file()):
            raise BuildError(f"clang or wasi-libc is missing. {GET_THE_TOOLS}")
        pack()
    except (BuildError, OSError) as error:
        raise SystemExit(f"error: {error}") from None
    print(tarball().relative_to(ROOT))


if __name__ == "__main__":
    main()

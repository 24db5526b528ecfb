"""Compiles the codec to WebAssembly, and packs it with web/src as an npm tarball."""

import hashlib
import json
import os
import shutil
from pathlib import Path
from typing import NamedTuple

from build_support import ROOT, BuildError, release
from build_support.compiler import NOT_FOR_DECODERS, NOT_FOR_LIBRARIES, Toolchain, run_tool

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
LINK_FLAGS = (
    "-nostartfiles",
    "-Wl,--no-entry,--strip-debug",
    f"-Wl,-z,stack-size={1 << 20}",
    "-Wl,--stack-first",  # An overflow then traps, and cannot spoil the data.
    # Or wasm-opt would cut the model at every run of zeros, which costs 40 kB gzipped.
    "-Wl,--import-memory",
)
# The lowest addresses are the stack's far end, so a load may take over a small added constant.
OPTIMISER_FLAGS = ("--low-memory-unused", "-O3", "--strip-producers")
DECODER = ("HwNewDecoder", "ReportInfo")
PIXELS = (*DECODER, "HwAddModel", "HwDecode")


class Module(NamedTuple):
    exports: tuple[str, ...]  # The linker leaves out all that these do not need.
    has_model: bool = False  # The newest.
    without: tuple[str, ...] = ()  # Parts of csrc/. A call of one would trap.
    encodes: bool = False


# src/decoder.js says which file needs which.
MODULES = {
    "hybridwebp.wasm": Module(
        (*PIXELS, "ReportNewestModel"),
        has_model=True,
        without=("format1", "legacy", "paper", "animation.c"),
    ),
    "hybridwebp-full.wasm": Module(
        (*PIXELS, "TakeNewestModel", "HwOpenFrames", "HwNextFrame"),
    ),
    "hybridwebp-jpeg.wasm": Module((*DECODER, "HwDecodeJpeg")),
    "hybridwebp-encode.wasm": Module(
        ("HwNewEncoder", "CheckSettings", "Encode"), has_model=True, encodes=True
    ),
}


def compile_module(module: Module, target: Path) -> None:
    toolchain = Toolchain(("clang",), FLAGS, bool(os.environ.get("HYBRIDWEBP_WERROR")))
    models = [max(release.models())] if module.has_model else []
    objects = toolchain.objects(
        WEB / ("encoder_bindings.c" if module.encodes else "bindings.c"),
        release.models_as_c(models, advisers=module.encodes),
        without=(NOT_FOR_LIBRARIES if module.encodes else NOT_FOR_DECODERS) + module.without,
        public_flags=("-DHW_BUILT_IN_MODELS",),
    )
    flags = [f"-Wl,--export={each}" for each in ("HwStatusMessage", "malloc", "free")]
    flags += [f"-Wl,--export={each}" for each in module.exports]
    flags += ["-Wl,--unresolved-symbols=ignore-all"] if module.without else []
    # At -O0, or clang would run wasm-opt too, with options of its own.
    toolchain.run("-O0", *LINK_FLAGS, *flags, *objects, "-o", target)
    run_tool(["wasm-opt", *OPTIMISER_FLAGS, target, "-o", target], GET_THE_TOOLS)


def list_of_files(names: list[str]) -> str:
    """The text of files.js, which src/files.d.ts describes."""
    digest = hashlib.sha256(b"".join((FOLDER / name).read_bytes() for name in names))
    urls = "".join(f'  "{name}": new URL("./{name}", import.meta.url),\n' for name in names)
    return (
        f"export const FILES = {{\n{urls}}};\n"
        f"export const NEWEST_MODEL = {max(release.models())};\n"
        f'export const BUILD = "{digest.hexdigest()[:12]}";\n'
    )


def bundle_worker() -> None:
    """With no import left in it, any bundler takes it as a plain file, and any origin serves it."""
    esbuild = WEB / "node_modules" / ".bin" / "esbuild"
    options = ("--bundle", "--minify", "--format=esm", "--target=es2022", "--allow-overwrite")
    worker = FOLDER / "worker.js"
    run_tool([esbuild, worker, *options, f"--outfile={worker}"], "Run `npm ci` in web/.")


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
    for name, module in MODULES.items():
        compile_module(module, FOLDER / name)
    older_models = [path for _, path in sorted(release.models().items())[:-1]]
    for path in older_models:
        shutil.copy(path, FOLDER)
    decoders = [name for name, module in MODULES.items() if not module.encodes]
    (FOLDER / "files.js").write_text(list_of_files(decoders + [path.name for path in older_models]))
    bundle_worker()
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

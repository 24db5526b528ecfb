"""Takes .hwebp files apart and puts them together, with the C code's own container."""

from dataclasses import dataclass, field

from hybridwebp.native._native import ffi, lib

from hybridwebp.format.header import Header
from hybridwebp.native.encoding import metadata_fields, span
from hybridwebp.native.parsing import ParsedFile


@dataclass(frozen=True)
class Container:
    header: Header
    tiles: list[bytes]  # Of colour. Version 2 has one.
    alphas: list[bytes] = field(default_factory=list)
    metadata: dict[str, bytes] = field(default_factory=dict)
    engine_name: str = ""
    cicp: tuple[int, int] | None = None
    dpi: tuple[float, float] | None = None


def write(container):
    name = container.engine_name.encode(errors="replace")
    colours, alphas = (
        ffi.new("HwBytes[]", [span(part) for part in parts])
        for parts in (container.tiles, container.alphas)
    )
    metadata = metadata_fields(container.metadata, container.cicp, container.dpi)
    fields = [vars(container.header), metadata, span(name) if name else []]
    contents = ffi.new("HwContents*", [*fields, colours, alphas, len(colours), len(alphas)])
    file = ffi.new("HwBytes*")
    assert lib.HwWriteFile(contents, file) == lib.HW_OK
    with ffi.gc(file.data, lib.free) as data:
        return bytes(ffi.buffer(data, file.size))


def _chunks(file, tag):
    rest, contents = ffi.new("HwSpan*", file.pointer.chunks), ffi.new("HwSpan*")
    while (found := lib.HwTakeChunk(file.header.version, rest, contents)) >= 0:
        if found == tag:
            yield bytes(ffi.buffer(contents.data, contents.size))


def read(data):
    file = ParsedFile(data)
    tiles, alphas = (list(_chunks(file, tag)) for tag in (lib.kColourTag, lib.kAlphaTag))
    return Container(
        file.header, tiles, alphas, file.metadata, file.engine_name, file.cicp, file.dpi
    )

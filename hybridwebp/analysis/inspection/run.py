"""An inspection from start to finish, as the terminal shows it."""

import errno
from dataclasses import dataclass
from pathlib import Path

from hybridwebp.analysis.inspection import block_labels
from hybridwebp.analysis.inspection.block import draw_block
from hybridwebp.analysis.inspection.macroblock import draw_macroblock
from hybridwebp.analysis.inspection.maps import block_sizes, draw_maps, shares
from hybridwebp.analysis.inspection.profiles import ADAPTERS
from hybridwebp.analysis.inspection.views import AnyTrace, Labels
from hybridwebp.analysis.shared.figures import shortened
from hybridwebp.analysis.shared.terminal import print_table, say
from hybridwebp.codec.block_trace import BlockTrace, trace_blocks
from hybridwebp.codec.engine_choice import Engine
from hybridwebp.codec.trace import Trace, trace_file
from hybridwebp.errors import OptionError
from hybridwebp.format.header import MACROBLOCK
from hybridwebp.format.options import PROFILES
from hybridwebp.native.parsing import ParsedFile
from hybridwebp.picture.output import has_contents, is_taken, statuses, write_atomically
from hybridwebp.text import printable


@dataclass(frozen=True)
class Drawing:
    file: Path
    output: Path
    may_replace: bool
    title: str

    @property
    def kind(self) -> str:
        return self.output.suffix[1:].lower()

    def save(self, contents: bytes) -> None:
        if (
            not self.may_replace
            and is_taken(self.output)
            and not has_contents(self.output, contents)
        ):
            raise FileExistsError(errno.EEXIST, "it exists; --overwrite replaces it", self.output)
        write_atomically(self.output, contents, sources=statuses([self.file]), dated=True)
        say(self.title)


def _show_maps(drawing: Drawing, trace: AnyTrace, modes: Labels, transforms: Labels) -> None:
    maps = {"Block size": block_sizes(trace), "Mode": modes, "Transform": transforms}
    drawing.save(draw_maps(trace, maps, drawing.title, drawing.kind))
    rows = (
        [heading, labels.names[index], f"{share:.1f}%"]
        for heading, labels in maps.items()
        for index, share in shares(trace, labels).items()
    )
    print_table(["Luma", "", "Area"], rows, labels=2)


def _show_format_1(
    drawing: Drawing, trace: Trace, engine: Engine, at: tuple[int, int] | None
) -> None:
    adapter = ADAPTERS[PROFILES[trace.header.profile]]
    transforms = adapter.transforms(trace)
    if at is None:
        _show_maps(drawing, trace, adapter.modes(trace), transforms)
        return
    x, y = (pixel - pixel % MACROBLOCK for pixel in at)
    view = adapter.graph_at(trace, engine, x, y)
    drawing.save(draw_macroblock(trace, transforms, view, x, y, drawing.title, drawing.kind))
    say(f"Macroblock at {x},{y}: {view.note}")


def _show_format_2(drawing: Drawing, trace: BlockTrace) -> None:
    transforms = block_labels.transforms(trace)
    if trace.block is None:
        _show_maps(drawing, trace, block_labels.modes(trace), transforms)
        return
    view = block_labels.describe(trace, trace.block)
    drawing.save(draw_block(trace, transforms, view, drawing.title, drawing.kind))
    say(view.note)


def inspect_file(
    file: Path,
    output: Path,
    may_replace: bool,
    at: tuple[int, int] | None,
    engine: Engine,
    max_pixels: int | None,
    model_file: str | None,
) -> None:
    data = file.read_bytes()
    header = (parsed := ParsedFile(data)).header
    size = f"{header.width}x{header.height}"
    if header.is_lossless:
        raise OptionError("it is lossless, and has no modes or transforms to draw")
    if parsed.frames > 1:
        raise OptionError("it is an animation: encode one frame with --frame N, and inspect that")
    if at and not (0 <= at[0] < header.width and 0 <= at[1] < header.height):
        raise OptionError(f"--at {at[0]},{at[1]} is outside the picture, which is {size}")
    title = (
        f"{shortened(printable(file.name))}: {size}, {PROFILES[header.profile]} profile, "
        f"quality {header.quality / 100:g}, K={header.K}"
    )
    drawing, chosen = Drawing(file, output, may_replace, title), engine.function or engine.name
    if header.version == 1:
        _show_format_1(drawing, trace_file(data, chosen, max_pixels), engine, at)
    else:
        _show_format_2(drawing, trace_blocks(data, chosen, max_pixels, at, model_file))
    say(f"Wrote {output}")

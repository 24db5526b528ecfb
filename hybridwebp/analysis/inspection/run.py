"""An inspection from start to finish, as the terminal shows it."""

from pathlib import Path

from hybridwebp.analysis.inspection.macroblock import draw_macroblock
from hybridwebp.analysis.inspection.maps import block_sizes, draw_maps, shares
from hybridwebp.analysis.inspection.profiles import ADAPTERS
from hybridwebp.analysis.shared.figures import shortened
from hybridwebp.analysis.shared.terminal import print_table, say
from hybridwebp.analysis.shared.text import printable
from hybridwebp.codec.description import info
from hybridwebp.codec.engine_choice import Engine
from hybridwebp.codec.trace import trace_file
from hybridwebp.errors import OptionError
from hybridwebp.format.header import MACROBLOCK
from hybridwebp.format.options import PROFILES
from hybridwebp.picture.output import write_atomically


def inspect_file(
    file: Path, output: Path, at: tuple[int, int] | None, engine: Engine, max_pixels: int | None
) -> None:
    data = file.read_bytes()
    if info(data)["lossless"]:
        raise OptionError("it is lossless, and has no modes or transforms to draw")
    trace = trace_file(data, engine.function or engine.name, max_pixels)
    header, kind = trace.header, output.suffix[1:].lower()
    profile, size = PROFILES[header.profile], f"{header.width}x{header.height}"
    adapter = ADAPTERS[profile]
    transforms = adapter.transforms(trace)
    title = (
        f"{shortened(printable(file.name))}: {size}, {profile} profile, "
        f"quality {header.quality / 100:g}, K={header.K}"
    )
    if at is None:
        maps = {"Block size": block_sizes(trace), "Mode": adapter.modes(trace)}
        maps["Transform"] = transforms
        write_atomically(output, draw_maps(trace, maps, title, kind))
        say(title)
        rows = (
            [heading, labels.names[index], f"{share:.1f}%"]
            for heading, labels in maps.items()
            for index, share in shares(trace, labels).items()
        )
        print_table(["Luma", "", "Area"], rows, labels=2)
    elif 0 <= at[0] < header.width and 0 <= at[1] < header.height:
        x, y = (pixel - pixel % MACROBLOCK for pixel in at)
        view = adapter.graph_at(trace, engine, x, y)
        write_atomically(output, draw_macroblock(trace, transforms, view, x, y, title, kind))
        say(title)
        say(f"Macroblock at {x},{y}: {view.note}")
    else:
        raise OptionError(f"--at {at[0]},{at[1]} is outside the picture, which is {size}")
    say(f"Wrote {output}")

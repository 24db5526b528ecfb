"""The hybridwebp command. A subcommand's module is imported only when it is used."""

import atexit
import gc
import importlib
import io
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import click

from hybridwebp import __version__
from hybridwebp.cli.errors import EXPECTED, SIGNAL_EXIT_BASE, describe, exit_code, quiet_libraries

COMMANDS = ("encode", "decode", "verify", "info", "compare", "energy", "inspect", "train")


def _terminate(number: int, _frame: object) -> NoReturn:
    raise SystemExit(SIGNAL_EXIT_BASE + number)


@contextmanager
def _unwinding_on_termination() -> Iterator[None]:
    """Lets `kill` and a closed terminal remove a half-written file, as Ctrl-C does."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    may_handle = threading.current_thread() is threading.main_thread()
    taken = [each for each in numbers if may_handle and signal.getsignal(each) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, _terminate)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _escape_what_cannot_be_printed() -> None:
    """A file's name need not fit the terminal's encoding."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.closed:
            stream.reconfigure(errors="backslashreplace")


class _LazyGroup(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        _escape_what_cannot_be_printed()
        return super().parse_args(ctx, args)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"{__name__}.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with _unwinding_on_termination(), quiet_libraries():
                return super().invoke(ctx)
        except BrokenPipeError:
            raise  # The reader has left, as `head` does: click exits quietly.
        except EXPECTED as error:
            raise click.ClickException(describe(error)) from error
        except KeyboardInterrupt as stop:
            ctx.exit(exit_code(stop))


@click.group("hybridwebp", cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, "-V", "--version", message="hybridwebp %(version)s")
def main() -> None:
    """An image codec that learns graph transforms from decoded neighbours.

    \b
    Examples:
      hybridwebp encode in.png out.hwebp -q 80
      hybridwebp decode out.hwebp back.png
      hybridwebp info out.hwebp
    """
    # Searching for garbage at exit would only cost time, but OpenImageIO prints it as leaks.
    atexit.register(lambda: None if "OpenImageIO" in sys.modules else gc.freeze())

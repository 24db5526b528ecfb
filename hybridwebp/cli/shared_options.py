"""The arguments that encode, decode and verify have in common."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import click

Command = TypeVar("Command", bound=Callable[..., None])

# Existence and permissions are left to each file's own turn, so that one does not stop the rest.
PATH = click.Path(readable=False, allow_dash=True)
_FILES = (
    click.argument("paths", metavar="INPUT... [OUTPUT]", nargs=-1, required=True, type=PATH),
    click.option("-o", "--output", type=PATH, help="The output file or folder; - for stdout."),
    click.option(
        "--overwrite/--no-overwrite", default=None, help="Replace whatever exists, or skip it."
    ),
)
_RUNNING = (
    click.option(
        "--engine",
        default="native",
        metavar="ENGINE",
        help="native (default), python, or MODULE:NAME for your own.",
    ),
    click.option("--threads", type=int, metavar="N", help="Use at most N (default: all cores)."),
    click.option("--quiet", is_flag=True, help="Print only warnings and errors."),
)
scheduler_option = click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Run on this Dask scheduler's workers, which share the folders.",
)


def _decorated(command: Command, decorators: Sequence[Callable[[Command], Command]]) -> Command:
    for decorate in reversed(decorators):
        command = decorate(command)
    return command


def shared_options(command: Command) -> Command:
    return _decorated(command, (*_FILES, *_RUNNING))


def running_options(command: Command) -> Command:
    return _decorated(command, _RUNNING)

"""The arguments that encode, decode and verify have in common."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import click

from hybridwebp.codec.graph_models import own_model

Command = TypeVar("Command", bound=Callable[..., None])


def _checked_model(
    _context: click.Context, _option: click.Parameter, path: str | None
) -> str | None:
    """A bad one stops the run at once, and not at every file."""
    if path is not None:
        own_model(path)
    return path


model_file_option = click.option(
    "--model-file", metavar="PATH", callback=_checked_model, help="A model of your own, from train."
)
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
    model_file_option,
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

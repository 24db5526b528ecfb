"""Options that take several whole numbers in one argument, such as 800x600."""

import re
from typing import Any

import click


def numbers(form: str, separator: str, example: str) -> dict[str, Any]:
    """The keywords for click.option."""

    def parse(_: click.Context, __: click.Parameter, value: str | None) -> tuple[int, ...] | None:
        if value is None:
            return None
        parts = value.lower().split(separator)
        are_whole = all(re.fullmatch(r" *-?[0-9]{1,18} *", part) for part in parts)
        if not are_whole or len(parts) != len(form.split(separator)):
            raise click.BadParameter(f"{value!r} is not {form}, such as {example}")
        return tuple(map(int, parts))

    return {"metavar": form, "callback": parse}


fit_option = click.option(
    "--fit", **numbers("WxH", "x", "800x600"), help="Shrink to within this box; never enlarge."
)

"""The type of an option such as --K 0,1,4."""

from typing import Any

import click


class CommaList(click.ParamType[tuple[Any, ...]]):
    name = "list"

    def __init__(self, item: click.ParamType[Any]) -> None:
        self.item = item

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[Any, ...]:
        if isinstance(value, tuple):
            return value
        items = (self.item.convert(part.strip(), param, ctx) for part in value.split(","))
        return tuple(dict.fromkeys(items))

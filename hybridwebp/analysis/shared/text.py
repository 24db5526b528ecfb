"""Keeps users' names harmless in terminals, drawings, spreadsheets and file names."""

import re

from hybridwebp.text import printable


def numbered_stem(index: int, name: str) -> str:
    """A file name for any system. The number keeps apart names that differ only in symbols."""
    return f"{index + 1:02}-" + re.sub(r"[^A-Za-z0-9]+", "-", name)[:60].strip("-")


def spreadsheet_text(text: str) -> str:
    """A CSV cell that no spreadsheet takes for a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text

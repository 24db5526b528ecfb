"""Keeps a file's name, or its contents, from breaking a line or steering a terminal."""

import unicodedata

JOINERS = "\u200c\u200d"  # Persian words and emoji are spelled with them.


def _is_harmless(letter: str) -> bool:
    return letter.isprintable() or letter in JOINERS or unicodedata.category(letter) == "Zs"


def printable(text: str) -> str:
    return "".join(letter if _is_harmless(letter) else "?" for letter in text)

"""Words and names in messages."""

import unicodedata

JOINERS = "\u200c\u200d"  # Persian words and emoji are spelled with them.


def _is_harmless(letter: str) -> bool:
    return letter.isprintable() or letter in JOINERS or unicodedata.category(letter) == "Zs"


def printable(text: str) -> str:
    """Keeps a file's name, or its contents, from breaking the line or steering the terminal."""
    return "".join(letter if _is_harmless(letter) else "?" for letter in text)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"

"""Titles, credits and comments that are in neither EXIF nor XMP.

The metadata "iptc" holds IPTC's IIM records. The metadata "text" holds keywords and their texts,
as PNG has them: in UTF-8, each ended by a zero byte.
"""

from collections.abc import Iterable, Mapping

CAPTION_KEYS = ("text", "iptc")
COMMENT = "Comment"  # PNG's keyword for what JPEG and GIF have one nameless field for.
MOST_NAMES = 8

Caption = tuple[str, str]


def packed(captions: Iterable[Caption]) -> bytes:
    parts = (part.replace("\0", "") + "\0" for caption in captions for part in caption)
    return "".join(parts).encode(errors="replace")


def unpacked(text: bytes) -> list[Caption]:
    parts = text.decode(errors="replace").split("\0")
    return list(zip(parts[0::2], parts[1::2], strict=False))


def caption_names(metadata: Mapping[str, bytes]) -> str:
    """For a message, which a strange or endless list of keywords must not spoil."""
    keywords = list(dict.fromkeys(keyword for keyword, _ in unpacked(metadata.get("text", b""))))
    names = [f"the text {keyword[:79]!r}" for keyword in keywords[:MOST_NAMES]]
    names += ["more texts"] * (len(keywords) > MOST_NAMES) + ["IPTC"] * ("iptc" in metadata)
    return ", ".join(names)

"""Titles, credits and comments that are in neither EXIF nor XMP.

The metadata "iptc" holds IPTC's IIM records. The metadata "text" holds keywords and their texts,
as PNG has them: in UTF-8, each ended by a zero byte.
"""

import re
from collections.abc import Iterable, Mapping

CAPTION_KEYS = ("text", "iptc")
COMMENT = "Comment"  # PNG's keyword for what JPEG and GIF have one nameless field for.
MOST_NAMES = 8
# How JPEG, PNG, GIF, WebP and TIFF begin in Base64.
ENCODED_PICTURE = r"(?:^|[\s,\"'>])(?:/9j/|iVBORw0KGg|R0lGOD|UklGR|SUkqA|TU0AK)[\w+/]{4}"
# ImageMagick copies other metadata into texts, whole or tag by tag.
PREVIEW_KEYWORDS = r"(?i)^raw profile type|thumbnail|preview|makernote"
SIZE_KEYWORDS = r"exif:(?:Pixel[XY]Dimension|(?:Exif)?Image(?:Width|Length))"
IPTC_MARKER, IPTC_LONG_SIZE = 0x1C, 0x8000
IPTC_PREVIEWS = rb"\x02[\x7d\xc8-\xca]|[\x07-\x09]."  # Record and dataset. 7 to 9 hold the object.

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


def truthful_texts(text: bytes, size: tuple[int, int] | None, drops_previews: bool) -> bytes:
    def is_stale(keyword: str, words: str) -> bool:
        is_preview = re.search(PREVIEW_KEYWORDS, keyword) or re.search(ENCODED_PICTURE, words)
        return bool((drops_previews and is_preview) or (size and re.match(SIZE_KEYWORDS, keyword)))

    if not (size or drops_previews):
        return text
    return packed(caption for caption in unpacked(text) if not is_stale(*caption))


def iptc_without_previews(iptc: bytes) -> bytes:
    kept, start = [], 0
    while start < len(iptc) and iptc[start] == IPTC_MARKER:
        size, end = int.from_bytes(iptc[start + 3 : start + 5]), start + 5
        if size >= IPTC_LONG_SIZE:  # The rest of it counts the bytes of the real size.
            end += size - IPTC_LONG_SIZE
            size = int.from_bytes(iptc[start + 5 : end])
        if not re.match(IPTC_PREVIEWS, iptc[start + 1 : start + 3], re.DOTALL):
            kept.append(iptc[start : end + size])
        start = end + size
    return b"".join(kept)

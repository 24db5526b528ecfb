"""Chooses the metadata to keep, and makes it true of the picture as that is stored."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from hybridwebp.picture.metadata import captions, exif

NAMES = {"exif": "EXIF", "xmp": "XMP", "iptc": "IPTC", "text": "texts"}


class Changes(NamedTuple):
    """What has happened to the pixels since their metadata was written."""

    is_upright: bool = True  # Any orientation that it states has been applied.
    size: tuple[int, int] | None = None  # The new one, if it may have changed.
    is_cropped: bool = False
    may_hide: bool = False  # Something that a preview shows may have been erased or cut off.


def found_in(info: Mapping[Any, Any]) -> dict[str, bytes]:
    """Takes a Source's `info`, and gives all but the profile."""
    found = {key: info.get(key) for key in NAMES}
    xmp = found["xmp"] or info.get("XML:com.adobe.xmp")
    found["xmp"] = xmp.encode() if isinstance(xmp, str) else xmp
    if isinstance(found["exif"], bytes):
        found["exif"] = exif.bare_exif(found["exif"])
    return {key: value for key, value in found.items() if value and isinstance(value, bytes)}


def _edited(key: str, data: bytes, changes: Changes) -> bytes:
    drops_previews = changes.is_cropped or changes.may_hide
    if key == "exif":
        data = exif.upright(data) if changes.is_upright else data
        data = exif.with_size(data, changes.size) if changes.size else data
        if drops_previews:
            return exif.without_previews(data, keeps_maker_note=not changes.is_cropped)
    elif key == "xmp":
        from hybridwebp.picture.metadata import xmp

        data = xmp.upright(data) if changes.is_upright else data
        return xmp.truthful(data, changes.size, drops_previews)
    elif key == "iptc":
        return captions.iptc_without_previews(data) if drops_previews else data
    else:
        return captions.truthful_texts(data, changes.size, drops_previews)
    return data


def truthful(metadata: Mapping[str, bytes], changes: Changes, notes: list[str]) -> dict[str, bytes]:
    edited = {}
    for key, data in metadata.items():
        try:
            edited[key] = _edited(key, data, changes) if key in NAMES else data
        except ValueError:
            notes.append(f"left out damaged {NAMES[key]} data")
    return {key: data for key, data in edited.items() if data}

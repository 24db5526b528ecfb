"""Edits XMP. A packet that needs no change keeps its bytes."""

import re
from collections.abc import Iterator
from typing import Any
from xml.dom import expatbuilder
from xml.parsers.expat import ExpatError

from hybridwebp.picture.metadata.captions import ENCODED_PICTURE

# A writer is free to choose other prefixes than these usual ones.
PREFIXES = {
    "ns.adobe.com/hdr-gain-map/": "hdrgm",
    "ns.apple.com/HDRGainMap/": "HDRGainMap",
    "ns.apple.com/pixeldatainfo/": "apdi",
    "ns.apple.com/depthData/": "depthData",
    "ns.google.com/photos/1.0/container/": "Container",
    "ns.google.com/photos/dd/": "Device",
    "ns.google.com/photos/1.0/depthmap/": "GDepth",
    "ns.google.com/photos/1.0/image/": "GImage",
    "ns.google.com/photos/1.0/audio/": "GAudio",
    "ns.google.com/photos/1.0/panorama/": "GPano",
    "ns.adobe.com/xap/1.0/g/img/": "xmpGImg",
    "ns.adobe.com/tiff/": "tiff",
    "ns.adobe.com/exif/": "exif",
}
# Of parts that lie elsewhere in the source's file.
CLAIMS = (
    r"(hdrgm|HDRGainMap|apdi|depthData|G?Container|Device):.*"
    r"|.*:(MotionPhoto|MicroVideo|O?LivePhoto|HasExtendedXMP).*"
)
CARRIERS = ("GDepth", "GImage", "GAudio")  # Their part is in `Data`, if it is in this packet.
# These show the whole picture, or name places in it.
PREVIEWS = (
    r"(xmpGImg|GDepth|GImage|GPano):.*"
    r"|.*:(Thumbnails|PageInfo|Regions|RegionInfo)|(?i:.*makernote)"
)
AXES = {
    "tiff:ImageWidth": 0,
    "tiff:ImageLength": 1,
    "tiff:ImageHeight": 1,
    "exif:PixelXDimension": 0,
    "exif:PixelYDimension": 1,
}
# Without these, an unreadable packet claims nothing.
TELLING_WORDS = "|".join([*CARRIERS, "hdrgm|GainMap|Container|MotionPhoto|MicroVideo|ExtendedXMP"])


def _properties(root: Any) -> Iterator[tuple[str, Any]]:
    """Each element and attribute, with its name under the usual prefix."""
    waiting: list[tuple[Any, dict[str, str]]] = [(root, {})]
    while waiting:
        element, prefixes = waiting.pop()
        attributes = list(element.attributes.values())
        for each in attributes:
            if each.name.startswith("xmlns"):
                usual = (prefix for uri, prefix in PREFIXES.items() if uri in each.value)
                own = each.name.partition(":")[2]
                prefixes = prefixes | {own: next(usual, own)}
        for node in (element, *attributes):
            prefix, _, name = node.nodeName.rpartition(":")
            if prefix != "xmlns" and node is not root:
                yield f"{prefixes.get(prefix, prefix)}:{name}", node
        waiting += [
            (child, prefixes) for child in element.childNodes if child.attributes is not None
        ]


def _holder(node: Any) -> Any:
    """What has the property's text as its `nodeValue`."""
    return node.firstChild or node if node.nodeType == node.ELEMENT_NODE else node


def _remove(node: Any) -> None:
    if node.nodeType == node.ELEMENT_NODE:
        node.parentNode.removeChild(node)
    else:
        node.ownerElement.removeAttribute(node.name)


def _undeclare(root: Any, removed: set[str]) -> None:
    """Programs take the mere namespace of a gain map or a motion photo for a claim."""
    unused = removed - {node.nodeName.partition(":")[0] for _, node in _properties(root)}
    for element in (root, *root.getElementsByTagName("*")):
        for name in element.attributes.keys() & {f"xmlns:{prefix}" for prefix in unused}:
            element.removeAttribute(name)


def _edit(root: Any, size: tuple[int, int] | None, drops_previews: bool) -> bool:
    """Returns whether anything has changed."""
    properties = list(_properties(root))
    names = {name for name, _ in properties}
    emptied = tuple(f"{prefix}:" for prefix in CARRIERS if f"{prefix}:Data" not in names)
    unwanted, is_resized = [], False
    for name, node in properties:
        text = _holder(node).nodeValue or ""
        is_preview = re.fullmatch(PREVIEWS, name) or re.search(ENCODED_PICTURE, text)
        if (
            re.fullmatch(CLAIMS, name)
            or name.startswith(emptied)
            or (drops_previews and is_preview)
        ):
            unwanted.append(node)
        elif size and name in AXES and text not in ("", side := str(size[AXES[name]])):
            _holder(node).nodeValue, is_resized = side, True
    for node in unwanted:
        _remove(node)
    if unwanted:
        gone = {node.nodeName.partition(":")[0] for _, node in properties}
        _undeclare(root, gone - {root.nodeName.partition(":")[0]})
    return bool(unwanted) or is_resized


def truthful(xmp: bytes, size: tuple[int, int] | None, drops_previews: bool) -> bytes:
    """Without claims to what is gone. Raises ValueError if it needs editing but is not XML."""
    try:
        document: Any = expatbuilder.parseString(xmp.strip(b"\0 \t\r\n"), namespaces=False)
        if not _edit(document.documentElement, size, drops_previews):
            return xmp
        return "".join(node.toxml() for node in document.childNodes).encode()
    except (ExpatError, RecursionError, LookupError) as error:
        words = f"{TELLING_WORDS}|Thumbnails|{ENCODED_PICTURE}" if drops_previews else TELLING_WORDS
        if re.search(words.encode(), xmp):
            raise ValueError("damaged XMP") from error
        return xmp


def upright(xmp: bytes) -> bytes:
    return re.sub(rb"""(tiff:Orientation\s*(?:=\s*["']|>)\s*)[2-8]""", rb"\g<1>1", xmp)

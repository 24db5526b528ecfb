"""TGA. Its fourth channel is not always alpha."""

from dataclasses import replace

from PIL import Image

from hybridwebp.picture.pixels import as_image
from hybridwebp.picture.readers import pillow
from hybridwebp.picture.readers.source import Source

FOOTER, FOOTER_BYTES, ALPHA_KIND_POSITION = b"TRUEVISION-XFILE.\0", 26, 494
NO_ALPHA, PREMULTIPLIED = (b"\0", b"\1", b"\2"), b"\4"


def corrected(source: Source, data: bytes) -> Source:
    image, alpha_bits = as_image(source.pixels), data[17] & 15
    if not image.mode.endswith("A"):
        return source
    extension = data.endswith(FOOTER) and int.from_bytes(data[-FOOTER_BYTES:][:4], "little")
    kind = data[extension + ALPHA_KIND_POSITION :][:1] if extension else b""
    # Writers disagree on which value of a single bit is opaque.
    is_one_bit, is_invisible = image.mode == "RGBA" and data[16] == 16, not image.getbbox()
    is_unused = (is_one_bit or is_invisible) if not alpha_bits else (is_one_bit and is_invisible)
    if kind in NO_ALPHA or is_unused:
        return replace(source, pixels=image.convert(image.mode[:-1]))
    if kind == PREMULTIPLIED and image.getchannel("A").getextrema() != (255, 255):
        matted = Image.merge(image.mode[:-1] + "a", image.split())
        loss = pillow.LOSS_OF_MODE[matted.mode]
        return replace(source, pixels=matted.convert(image.mode), loss=loss)
    return replace(source, notes=("the picture is wholly transparent",) * is_invisible)

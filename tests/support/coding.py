"""Ways into the codec that the public functions do not offer."""

import zlib
from dataclasses import replace

from hybridwebp.codec import container
from hybridwebp.codec.encoder import Encoder
from hybridwebp.codec.picture_encoder import encode_picture
from hybridwebp.picture.preparation import prepare


def as_asked(image, **settings):
    """As hybridwebp.encode, but never the lossless file in place of a lossy one."""
    encoder = Encoder.of(**settings)
    picture = prepare(image, **vars(encoder.wishes))
    return encode_picture(picture, encoder.options, encoder.engine, threads=1)


def sealed(data):
    """The bytes with their size and CRC put right, as a hostile writer would leave them."""
    body = bytes(data[container.PREFIX.size :])
    return container.PREFIX.pack(container.MAGIC, len(data), zlib.crc32(body)) + body


def with_header(data, **fields):
    file = container.read(data)
    return container.write(replace(file, header=replace(file.header, **fields)))

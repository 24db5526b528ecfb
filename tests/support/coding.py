"""Ways into the codec that the public functions do not offer."""

import zlib
from dataclasses import replace
from unittest import mock

from hybridwebp.codec import picture_encoder
from hybridwebp.codec.encoder import Encoder
from hybridwebp.format.header import MAGIC, PREFIX
from hybridwebp.native.encoding import Encoding
from hybridwebp.picture.preparation import prepare
from tests.support import container


def as_asked(image, **settings):
    """As hybridwebp.encode, but never the lossless file in place of a lossy one."""
    encoder = Encoder.of(**settings)
    given = picture_encoder.Input.of(prepare(image, **vars(encoder.wishes)))
    options = replace(encoder.options, skips_rival=True)
    return picture_encoder.encode_to_target(given, options, encoder.engine, threads=1)[0]


def paper_tiles(mb_rows):
    """A context in which the paper profile's tiles are so many macroblocks high."""

    def encoding(options, *arguments, **settings):
        return Encoding(replace(options, tile_mb_rows=mb_rows), *arguments, **settings)

    return mock.patch.object(picture_encoder, "Encoding", encoding)


def sealed(data):
    """The bytes with their size and CRC put right, as a hostile writer would leave them."""
    body = bytes(data[PREFIX.size :])
    return PREFIX.pack(MAGIC, len(data), zlib.crc32(body)) + body


def with_header(data, **fields):
    file = container.read(data)
    return container.write(replace(file, header=replace(file.header, **fields)))

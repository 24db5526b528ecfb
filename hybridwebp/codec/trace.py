"""What format 1's decoder did, block by block, for the tools that study it."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from hybridwebp.codec.decoder import run_job, start_job
from hybridwebp.codec.engine_choice import EngineArgument
from hybridwebp.codec.picture_encoder import samples_of
from hybridwebp.engine.neighbours import Pixels
from hybridwebp.errors import OptionError
from hybridwebp.format.header import MACROBLOCK, Header
from hybridwebp.format.options import Options
from hybridwebp.native import binding
from hybridwebp.native.encoding import Encoding
from hybridwebp.native.parsing import ParsedFile

# libwebp's numbering, for each block size.
VP8_MODES = {
    4: ("DC", "TM", "VE", "HE", "RD", "VR", "LD", "VL", "HD", "HU"),
    16: ("DC", "TM", "VE", "HE"),
}


def plane_of(frame: binding.Frame, index: int) -> Pixels:
    rows, stride, width = frame.plane(index)
    return np.frombuffer(rows, np.uint8).reshape(-1, stride)[:, :width]


@dataclass(frozen=True, eq=False)
class Trace:
    """Arrays over whole macroblocks. All but `luma` have one entry for each 4x4 cell."""

    BLACK_AND_WHITE: ClassVar = 16, 235

    header: Header
    luma: Pixels  # Before the loop filter.
    sizes: NDArray[np.uint8]  # The side of the block that the cell is part of.
    modes: NDArray[np.uint8]
    coded: NDArray[np.bool_]  # Whether the block has a residual.
    spatial: NDArray[np.bool_]  # Whether that is coded without a transform.
    job: binding.Decoding
    frame: binding.Frame

    @classmethod
    def of_frame(cls, job: binding.Decoding, frame: binding.Frame) -> Self:
        luma = plane_of(frame, 0)
        rows, columns = luma.shape
        cells = np.frombuffer(frame.cells(), np.uint8).reshape(rows // 4, columns // 4, -1)
        sizes, modes, energies, spatial = cells.transpose(2, 0, 1)
        return cls(job.header, luma, sizes, modes, energies > 0, spatial > 0, job, frame)

    @property
    def widths(self) -> NDArray[np.uint8]:
        return self.sizes

    heights = widths

    @property
    def dc4(self) -> NDArray[np.bool_]:
        """The cells of a VP8 frame that are 4x4 blocks with DC prediction."""
        mask: NDArray[np.bool_] = (self.sizes == 4) & (self.modes == 0)
        return mask


def trace_file(
    data: bytes, engine: EngineArgument = "native", max_pixels: int | None = None
) -> Trace:
    file = ParsedFile(data)
    if file.header.version != 1:
        raise OptionError("it is not a file of format 1")
    job = start_job(file, engine, 1, max_pixels, unfiltered=True)
    return Trace.of_frame(job, run_job(job, job.decode_frame))


def encode_stock_webp(image: Image.Image, options: Options) -> ParsedFile:
    """An RGB or L image coded with the hook off, so that its one tile is a plain VP8 frame."""
    encoding = Encoding(replace(options, tile_mb_rows=-(-image.height // MACROBLOCK)))
    encoding.decoder.job.hook_off = True
    return ParsedFile(encoding.encode(samples_of(image), {})[0])


def trace_stock_webp(image: Image.Image, quality: float, method: int) -> Trace:
    file = encode_stock_webp(image, Options("paper", quality, method))
    job = binding.Decoding(file, hook_off=True, unfiltered=True)
    return Trace.of_frame(job, job.decode_frame())

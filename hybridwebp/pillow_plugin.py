"""Format HWEBP for Image.open and Image.save."""

from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial
from itertools import chain
from typing import IO, Any

from PIL import Image, ImageFile

from hybridwebp.codec.decoder import decode_frames, decode_picture, displayed
from hybridwebp.codec.encoder import WISHES, Encoder
from hybridwebp.codec.picture_encoder import Input
from hybridwebp.codec.stored_jpeg import describe
from hybridwebp.codec.workers import thread_ceiling
from hybridwebp.errors import DecodeError, OptionError
from hybridwebp.format.header import MAGIC
from hybridwebp.format.options import Options
from hybridwebp.native.parsing import ParsedFile
from hybridwebp.picture.animation import Cursor, Frame
from hybridwebp.picture.geometry import Size
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.pixels import as_deep
from hybridwebp.picture.preparation import prepare_current_frame
from hybridwebp.picture.readers.in_memory import DeeperImage
from hybridwebp.picture.readers.labels import labels_in
from hybridwebp.picture.readers.pillow import plays_of
from hybridwebp.picture.readers.source import Source
from hybridwebp.picture.sequence import every_frame, read_sequence

FORMAT = "HWEBP"
OPTIONS = {field.name for field in fields(Options)} - {"disabled_tools"}
SETTINGS = OPTIONS | WISHES - {"metadata"} | {"size", "psnr", "engine"}
LABELS = ("icc_profile", "exif", "xmp")


class UnreadableError(DecodeError, OSError):
    """Code written for Pillow expects a bad file to raise OSError."""


def _accept(prefix: bytes) -> bool:
    return prefix.startswith(MAGIC)


def _outline(file: ParsedFile) -> tuple[Size, Image.Image]:
    """The size, and one pixel with the mode and the `info` that `decode` will give."""
    header = file.header
    size, mode, dpi, metadata = (header.width, header.height), header.mode, file.dpi, file.metadata
    if file.jpeg_size:
        size, mode, _, dpi, metadata = describe(file)
    pixel = Image.new(mode, (1, 1))
    pixels = as_deep(pixel) if header.depth == 16 else pixel
    return size, displayed(Picture(pixels, metadata, cicp=file.cicp, dpi=dpi))


class HybridWebPImageFile(ImageFile.ImageFile, DeeperImage):
    format = FORMAT
    format_description = "hybridwebp image"
    n_frames = 1
    is_animated = False
    _frame = 0
    _is_pending = False  # The current frame is yet to be decoded.
    _deeper: Callable[[], Picture] | None = None  # If it says more than 8 bits and a profile can.

    def _open(self) -> None:
        assert self.fp is not None
        try:
            self._size, pixel = _outline(file := ParsedFile(self.fp.read()))
        except DecodeError as error:
            raise UnreadableError(error) from error
        self._mode, self._is_pending, self._durations = pixel.mode, True, file.durations
        self.n_frames, self.is_animated = file.frames, file.frames > 1
        self.info.update(pixel.info)
        if self.is_animated:
            self.info.update(duration=file.durations[0], loop=file.loop)
        # Image.open holds one frame against Pillow's limit, in Pillow's way.
        usual = Image.MAX_IMAGE_PIXELS
        limit = usual and max(usual, self.width * self.height)
        self._images = Cursor(partial(decode_frames, file.data, max_pixels=limit))
        if file.header.depth == 16 or file.cicp:
            self._deeper = partial(decode_picture, file.data, "native", None, limit)
            self._samples: Cursor[Frame] | None = None

    def tell(self) -> int:
        return self._frame

    def seek(self, frame: int) -> None:
        if self._seek_check(frame):
            self._frame, self._is_pending = frame, True
            self.info["duration"] = self._durations[frame]

    def deeper(self) -> tuple[Source, Image.Image] | None:
        if self._deeper is None:
            return None
        if animation := (picture := self._deeper()).animation:
            self._samples = self._samples or Cursor(animation.read)
            picture = replace(picture, pixels=self._samples.at(self._frame).pixels)
        labels = labels_in({**picture.metadata, "cicp": picture.cicp})
        source = Source(picture.pixels, labels.info, labels.orientation, picture.dpi)
        return replace(source, animation=animation), displayed(picture)

    def load(self) -> Any:
        if self._is_pending:
            try:
                image = self._images.at(self._frame)
            except DecodeError as error:
                raise UnreadableError(error) from error
            self.im, self._mode, self._size = image.im, image.mode, image.size
            self._is_pending, self.readonly = False, 0
            if not self.is_animated:
                del self._images
            if self.fp and self._exclusive_fp:
                self.fp.close()
            self.fp = None
        return Image.Image.load(self)


def _as_bytes(name: str, value: object) -> bytes:
    if isinstance(value, Image.Exif):
        return value.tobytes()
    if isinstance(value, str):
        return value.encode()
    if value is None or isinstance(value, bytes | bytearray | memoryview):
        return bytes(value or b"")
    raise OptionError(f"{name} must be bytes, not {type(value).__name__}")


def _dpi(given: Any) -> tuple[float, float] | None:
    if given is None:
        return None
    try:
        x, y = map(float, given)
    except (TypeError, ValueError) as error:
        raise OptionError(f"dpi must be a pair of numbers, not {given!r}") from error
    return x, y


def _write(image: Image.Image, file: IO[bytes], frames: Source | None) -> None:
    given = {"durations": image.encoderinfo.get("duration"), **image.encoderinfo}
    if frames and given.get("loop") is None and getattr(image, "is_animated", False):
        given["loop"] = plays_of(image)
    encoder = Encoder.of(**{name: given[name] for name in SETTINGS if name in given})
    labels = {key: _as_bytes(key, given[key]) for key in LABELS if key in given}
    picture = prepare_current_frame(image, labels, encoder.wishes, frames)
    taken = Input.of(replace(picture, dpi=_dpi(given.get("dpi"))))
    file.write(encoder.warn(encoder.encode(taken, thread_ceiling(given.get("threads")))))


def _save(image: Image.Image, file: IO[bytes], _filename: str | bytes) -> None:
    _write(image, file, None)


def _save_all(image: Image.Image, file: IO[bytes], _filename: str | bytes) -> None:
    more, turn = image.encoderinfo.get("append_images"), not image.encoderinfo.get("exif")
    is_many = more or getattr(image, "is_animated", False)
    images = every_frame(chain([image], more or ()))
    _write(image, file, read_sequence(images, turn) if is_many else None)


def register() -> None:
    Image.register_open(FORMAT, HybridWebPImageFile, _accept)
    Image.register_save(FORMAT, _save)
    Image.register_save_all(FORMAT, _save_all)
    Image.register_extension(FORMAT, ".hwebp")
    Image.register_mime(FORMAT, "image/x-hwebp")

"""Format HWEBP for Image.open and Image.save."""

from dataclasses import fields, replace
from typing import IO, Any

from PIL import Image, ImageFile

from hybridwebp.codec.decoder import decode, decode_picture, displayed
from hybridwebp.codec.encoder import WISHES, Encoder
from hybridwebp.codec.picture_encoder import Input
from hybridwebp.codec.stored_jpeg import describe
from hybridwebp.codec.workers import thread_ceiling
from hybridwebp.errors import DecodeError, OptionError, PictureError
from hybridwebp.format.header import MAGIC
from hybridwebp.format.options import Options
from hybridwebp.native.parsing import ParsedFile
from hybridwebp.picture.geometry import Size
from hybridwebp.picture.picture import Picture
from hybridwebp.picture.pixels import as_deep
from hybridwebp.picture.preparation import prepare_current_frame
from hybridwebp.picture.readers.in_memory import DeeperImage
from hybridwebp.picture.readers.labels import labels_in
from hybridwebp.picture.readers.source import Source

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
    _undecoded: bytes | None = None
    _deeper: bytes | None = None  # The file, if it says more than 8 bits and a profile can.

    def _open(self) -> None:
        assert self.fp is not None
        self._undecoded = self.fp.read()
        try:
            self._size, pixel = _outline(file := ParsedFile(self._undecoded))
        except DecodeError as error:
            raise UnreadableError(error) from error
        self._mode = pixel.mode
        self.info.update(pixel.info)
        if file.header.depth == 16 or file.cicp:
            self._deeper = self._undecoded

    def deeper(self) -> tuple[Source, Image.Image] | None:
        if self._deeper is None:
            return None
        width, height = (header := ParsedFile(self._deeper).header).width, header.height
        picture = decode_picture(self._deeper, "native", None, width * height)
        labels = labels_in({**picture.metadata, "cicp": picture.cicp})
        source = Source(picture.pixels, labels.info, labels.orientation, picture.dpi)
        return source, displayed(picture)

    def load(self) -> Any:
        if self._undecoded is not None:
            try:
                # Image.open has held the size against Pillow's limit, in Pillow's way.
                self.im = decode(self._undecoded, max_pixels=self.width * self.height).im
            except DecodeError as error:
                raise UnreadableError(error) from error
            self._undecoded, self.readonly = None, 0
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


def _save(image: Image.Image, file: IO[bytes], _filename: str | bytes) -> None:
    given = image.encoderinfo
    encoder = Encoder.of(**{name: given[name] for name in SETTINGS if name in given})
    labels = {key: _as_bytes(key, given[key]) for key in LABELS if key in given}
    picture = prepare_current_frame(image, labels, encoder.wishes)
    taken = Input.of(replace(picture, dpi=_dpi(given.get("dpi"))))
    file.write(encoder.warn(encoder.encode(taken, thread_ceiling(given.get("threads")))))


def _save_all(image: Image.Image, file: IO[bytes], filename: str | bytes) -> None:
    if getattr(image, "is_animated", False) or image.encoderinfo.get("append_images"):
        raise PictureError("a .hwebp file holds one frame: save each without save_all")
    _save(image, file, filename)


def register() -> None:
    Image.register_open(FORMAT, HybridWebPImageFile, _accept)
    Image.register_save(FORMAT, _save)
    Image.register_save_all(FORMAT, _save_all)
    Image.register_extension(FORMAT, ".hwebp")
    Image.register_mime(FORMAT, "image/x-hwebp")

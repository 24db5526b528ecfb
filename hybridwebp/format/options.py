"""The settings of one encode, checked once, before any picture is read."""

import os
import struct
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import TypeAlias

from hybridwebp.errors import OptionError

# A name's position is its number in the file.
PROFILES = ("paper", "graph")
MODELS = ("adst", "dct")
SOLVERS = ("exact", "lagrangian")
TUNES = ("perceptual", "psnr")

CHROMAS = ("auto", "420", "444")

DEFAULT_PROFILE = "graph"
PAPER_FLAG = "--profile paper"
MAX_SAMPLES = 48
MAX_RHO = 255**2

ModelFile: TypeAlias = str | os.PathLike[str]


def check_number(name: str, value: object, low: float, high: float, *, whole: bool = True) -> None:
    kind = Integral if whole else Real
    if isinstance(value, bool) or not isinstance(value, kind) or not low <= float(value) <= high:
        noun = "a whole number" if whole else "a number"
        raise OptionError(f"{name} must be {noun} from {low} to {high}, not {value!r}")


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise OptionError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def refuse_with(flag: str, others: dict[str, object]) -> None:
    """`others` says for each flag whether it was given."""
    for other, given in others.items():
        if given:
            raise OptionError(f"{other} cannot be used with {flag}")


@dataclass(frozen=True)
class PaperOptions:
    """How the paper profile learns."""

    model: str = "adst"
    samples: int = 45
    solver: str = "exact"
    rho: float = 0.0

    def __post_init__(self) -> None:
        check_choice("model", self.model, MODELS)
        check_number("samples", self.samples, 1, MAX_SAMPLES)
        check_choice("solver", self.solver, SOLVERS)
        check_number("rho", self.rho, 0, MAX_RHO, whole=False)
        # The header holds a float32, and the encoder must learn with what the decoder reads.
        object.__setattr__(self, "rho", struct.unpack("f", struct.pack("f", self.rho))[0])


@dataclass(frozen=True)
class Options:
    """Every setting that changes the coded picture. None stands for "not given"."""

    profile: str = DEFAULT_PROFILE
    quality: float = 75
    method: int = 4
    K: int = 4
    model: str | None = None
    samples: int | None = None
    solver: str | None = None
    rho: float | None = None
    tune: str = "perceptual"
    chroma: str = "auto"
    lossless: bool = False
    sharp_yuv: bool = False
    grain: bool = False
    alpha_quality: int = 100
    exact: bool = False
    model_file: ModelFile | None = None
    # For measuring what a part is worth: see HwEncoder in csrc/library/encoder/encoder.h.
    disabled_tools: int = 0
    tile_mb_rows: int = 0
    skips_rival: bool = False

    def __post_init__(self) -> None:
        check_choice("profile", self.profile, PROFILES)
        check_number("quality", self.quality, 0, 100, whole=False)
        check_number("method", self.method, 0, 6)
        check_number("K", self.K, 0, 16)
        check_number("alpha_quality", self.alpha_quality, 0, 100)
        check_choice("tune", self.tune, TUNES)
        if isinstance(self.chroma, int):
            raise OptionError(f'chroma must be a string, such as "444", not {self.chroma!r}')
        check_choice("chroma", self.chroma, CHROMAS)
        self.paper()
        of_lossy_graphs = {"--model-file": self.model_file is not None, "--grain": self.grain}
        if self.is_paper:
            refuse_with(
                PAPER_FLAG,
                {
                    "--lossless": self.lossless,
                    "--tune psnr": self.tune == "psnr",
                    "--chroma 444": self.chroma == "444",
                    **of_lossy_graphs,
                },
            )
        if self.lossless:
            refuse_with(
                "--lossless",
                {
                    "--chroma 420": self.chroma == "420",
                    "--alpha-quality under 100": self.alpha_quality < 100,
                    **of_lossy_graphs,
                },
            )

    @property
    def is_paper(self) -> bool:
        return self.profile == "paper"

    @property
    def is_lossless(self) -> bool:
        return bool(self.lossless)

    def paper(self) -> PaperOptions:
        """The paper profile's own settings, with their defaults filled in."""
        names = [field.name for field in fields(PaperOptions)]
        given = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        if given and not self.is_paper:
            raise OptionError(f"--{next(iter(given))} applies only to {PAPER_FLAG}")
        return PaperOptions(**given)

"""Brings the many ways in which files state their colour space to one."""

import struct
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from hybridwebp.errors import PictureError
from hybridwebp.picture.colour import profiles
from hybridwebp.picture.colour.cicp import (
    BT709,
    HDR_TRANSFERS,
    PRIMARIES,
    SRGB_CICP,
    SRGB_CURVE,
    Cicp,
    specified,
    unknown_part,
)

DAMAGED = "ignored a damaged colour profile"
SRGB_GAMMA = 1 / 2.2
TOLERANCE = 0.005  # Editors round sRGB's figures in their own ways.
LEAST_GAMMA, MOST_GAMMA = 0.01, 100
ADOBE_RGB = ((563 / 256,), (0.3127, 0.3290, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06))


@dataclass(frozen=True)
class Colour:
    """The tag overrules the profile. With neither, the colour space is sRGB."""

    cicp: Cicp | None = None
    profile: bytes | None = None

    def __post_init__(self) -> None:
        if self.cicp and (part := unknown_part(self.cicp)):
            raise PictureError(f"its colour tag names {part} of H.273, which is not supported")

    @property
    def is_hdr(self) -> bool:
        return self.cicp is not None and self.cicp[1] in HDR_TRANSFERS

    def as_profile(self, grey: bool) -> bytes | None:
        return profiles.cicp_profile(self.cicp, grey) if self.cicp else self.profile


SRGB = Colour()


def tagged(cicp: Cicp, profile: bytes | None = None) -> Colour:
    cicp = specified(*cicp)
    return SRGB if cicp == SRGB_CICP else Colour(cicp, profile)


def _near(given: Sequence[float], usual: Sequence[float]) -> bool:
    return all(
        abs(first - second) <= TOLERANCE for first, second in zip(given, usual, strict=False)
    )


def _png_profile(info: Mapping[Any, Any], notes: list[str]) -> bytes | None:
    """From gAMA and cHRM. None if they are absent, or only a way to say sRGB."""
    name, gamma, chromaticity = "PNG gAMA/cHRM", info.get("gamma"), info.get("chromaticity")
    if not isinstance(gamma, float) or not LEAST_GAMMA <= gamma <= MOST_GAMMA:
        gamma = None
    if isinstance(chromaticity, tuple) and not _near(chromaticity, PRIMARIES[BT709]):
        curve = (1 / gamma,) if gamma else SRGB_CURVE
        with suppress(ValueError, OverflowError, struct.error):
            if chromaticity[1] > 0:
                return profiles.rgb_profile(name, curve, chromaticity)
        notes.append("ignored a cHRM chunk that describes no colour space")
    if gamma is None or _near([gamma], [SRGB_GAMMA]):
        return None
    # A profile for grey is applied, not kept: that loses no gamut, and coding noise would show in
    # the shadows of linear samples.
    return profiles.grey_profile(name, (1 / gamma,))


def declared_profile(info: Mapping[Any, Any], notes: list[str]) -> bytes | None:
    profile = info.get("icc_profile")
    if isinstance(profile, bytes) and profile[profiles.SIGNATURE] == b"acsp":
        return profile
    if profile:
        notes.append(DAMAGED)
    return None


def declared_colour(info: Mapping[Any, Any], notes: list[str]) -> Colour:
    """Takes a Source's `info`. The first statement that is present wins, in PNG's order."""
    profile = declared_profile(info, notes)
    if profile and profile[profiles.SPACE] not in (profiles.RGB, profiles.GREY):
        profile = None  # It is left over from a conversion, and does not describe these pixels.
    if isinstance(cicp := info.get("cicp") or (profile and profiles.hdr_tag(profile)), tuple):
        return tagged(cicp, profile)
    if profile:
        return Colour(profile=profile)
    if isinstance(info.get("srgb"), int):
        return SRGB
    if info.get("adobe_rgb") is True:
        return Colour(profile=profiles.rgb_profile("Compatible with Adobe RGB (1998)", *ADOBE_RGB))
    return Colour(profile=_png_profile(info, notes))

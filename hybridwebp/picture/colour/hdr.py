"""PQ and HLG, by ITU-R BT.2100, and how they are shown on an ordinary screen."""

import numpy as np

from hybridwebp.picture.arrays import Samples, recoloured, rounded
from hybridwebp.picture.colour.cicp import BT709, HLG, PQ, PRIMARIES, Cicp
from hybridwebp.picture.colour.light import colourants, every_level, srgb_levels, to_xyz
from hybridwebp.picture.pixels import Deep

PAPER_WHITE_NITS, PQ_PEAK_NITS, HLG_PEAK_NITS = 203, 10_000, 1000
PQ_M1, PQ_M2 = 2610 / 16384, 2523 / 32
PQ_C1, PQ_C2, PQ_C3 = 3424 / 4096, 2413 / 128, 2392 / 128
HLG_A, HLG_B, HLG_C = 0.17883277, 0.28466892, 0.55991073
HLG_SYSTEM_GAMMA = 1.2  # For a screen of HLG_PEAK_NITS.
KNEE = 0.35  # Light below this share of paper white, which takes in skin, is shown as it is.


def hdr_light(levels: Samples, transfer: int) -> Samples:
    """With 1 for paper white. For HLG this is the scene's light, before the system gamma."""
    if transfer == PQ:
        root = levels ** (1 / PQ_M2)
        share = ((root - PQ_C1).clip(0) / (PQ_C2 - PQ_C3 * root)) ** (1 / PQ_M1)
        light: Samples = share * (PQ_PEAK_NITS / PAPER_WHITE_NITS)
        return light
    share = np.where(levels <= 0.5, levels**2 / 3, (np.exp((levels - HLG_C) / HLG_A) + HLG_B) / 12)
    return share * (HLG_PEAK_NITS / PAPER_WHITE_NITS)


def _system_gain(luminance: Samples) -> Samples:
    return (luminance * (PAPER_WHITE_NITS / HLG_PEAK_NITS)) ** (HLG_SYSTEM_GAMMA - 1)


def _shoulder_gain(light: Samples) -> Samples:
    """Bends all light above the knee towards 1. The curve is fixed, so a series stays alike."""
    over = (light - KNEE).clip(0)
    gain: Samples = (KNEE + over / (1 + over / (1 - KNEE))) / (KNEE + over)
    return gain


def shown_greys(levels: Samples, transfer: int) -> Samples:
    """The linear light, from 0 to 1, that `tone_mapped` gives to these greys."""
    light = hdr_light(levels, transfer)
    if transfer == HLG:
        light *= _system_gain(light)
    light *= _shoulder_gain(light)
    return light


def tone_mapped(deep: Deep, cicp: Cicp) -> Deep:
    """To sRGB, which looks right even where profiles are ignored."""
    primaries, transfer = cicp
    if deep.shape[2] < 3:
        greys = rounded(srgb_levels(shown_greys(every_level(), transfer)))
        return recoloured(deep, greys.take)
    table = hdr_light(every_level(), transfer).astype(np.float32)
    luminance = to_xyz(PRIMARIES[primaries])[1].astype(np.float32)
    to_srgb = np.linalg.solve(colourants(PRIMARIES[BT709]), colourants(PRIMARIES[primaries]))

    def shown(band: Deep) -> Deep:
        light = table[band]
        if transfer == HLG:
            light *= _system_gain(light @ luminance)[..., None]
        light = light @ to_srgb.T.astype(np.float32)
        # One gain for all three channels keeps the hue.
        brightest = np.maximum(np.maximum(light[..., 0], light[..., 1]), light[..., 2])
        return rounded(srgb_levels(light * _shoulder_gain(brightest)[..., None]))

    return recoloured(deep, shown)

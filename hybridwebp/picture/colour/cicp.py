"""The code points of ITU-T H.273, with which PNG, AVIF, HEIC and JPEG XL name a colour space."""

Cicp = tuple[int, int]  # Primaries, and transfer characteristics.
Chromaticity = tuple[float, ...]  # White, red, green and blue, each as x and y: as in PNG's cHRM.
# From a sample x to light: ICC's parametric curves. Either (g,) for x^g, or (g, a, b, c, d) for
# (ax + b)^g from d upwards, and cx below.
Curve = tuple[float, ...]

BT709, BT2020, DCI_P3, DISPLAY_P3 = 1, 9, 11, 12
SRGB_TRANSFER, PQ, HLG = 13, 16, 18
SRGB_CICP = (BT709, SRGB_TRANSFER)
UNSPECIFIED = (0, 2)

D50 = (0.9642, 1.0, 0.8249)  # The white of ICC profiles, as XYZ.
_D65, _ILLUMINANT_C = (0.3127, 0.3290), (0.310, 0.316)
_SMPTE_C = (*_D65, 0.630, 0.340, 0.310, 0.595, 0.155, 0.070)
_P3 = (0.680, 0.320, 0.265, 0.690, 0.150, 0.060)
PRIMARIES: dict[int, Chromaticity] = {
    BT709: (*_D65, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06),
    4: (*_ILLUMINANT_C, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08),  # NTSC of 1953
    5: (*_D65, 0.64, 0.33, 0.29, 0.60, 0.15, 0.06),  # PAL
    6: _SMPTE_C,
    7: _SMPTE_C,
    8: (*_ILLUMINANT_C, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049),  # Film
    BT2020: (*_D65, 0.708, 0.292, 0.170, 0.797, 0.131, 0.046),
    10: (1 / 3, 1 / 3, 1, 0, 0, 1, 0, 0),  # XYZ
    DCI_P3: (0.314, 0.351, *_P3),
    DISPLAY_P3: (*_D65, *_P3),
    22: (*_D65, 0.630, 0.340, 0.295, 0.605, 0.155, 0.077),  # EBU Tech 3213
}

SRGB_CURVE = (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)
CURVES: dict[int, Curve] = {
    # BT.709 and its kin define only a camera. For the screen, H.273 section 8.2 names BT.1886.
    **dict.fromkeys((1, 6, 11, 12, 14, 15), (2.4,)),
    4: (2.2,),
    5: (2.8,),
    7: (1 / 0.45, 1 / 1.1115, 0.1115 / 1.1115, 1 / 4, 0.0912),  # SMPTE 240M
    8: (1.0,),
    SRGB_TRANSFER: SRGB_CURVE,
    17: (2.6, (52.37 / 48) ** (1 / 2.6), 0, 0, 0),  # Digital cinema
}
HDR_TRANSFERS = (PQ, HLG)


def specified(primaries: int, transfer: int) -> Cicp:
    """Like a viewer, takes sRGB's part for one that is left unspecified."""
    return (
        BT709 if primaries in UNSPECIFIED else primaries,
        SRGB_TRANSFER if transfer in UNSPECIFIED else transfer,
    )


def unknown_part(cicp: Cicp) -> str | None:
    primaries, transfer = cicp
    if primaries not in PRIMARIES:
        return f"colour primaries {primaries}"
    if transfer not in CURVES and transfer not in HDR_TRANSFERS:
        return f"transfer characteristics {transfer}"
    return None

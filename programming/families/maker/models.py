"""The models that their makers' software programs."""

from fleet.catalog import ANY_MODES, FamilyName, RadioModel

MDX, SRT, PYRAMID = (FamilyName(x, "The maker's software") for x in ("mdx", "srt", "pyramid"))

_SRT_BANDS_MHZ = {
    150: (138, 175),
    280: (260, 285),
    320: (320, 340),
    450: (406, 512),
    950: (820, 950),
}


MODELS = [
    # Its manual gives neither a number of modes nor a name length.
    RadioModel(
        "Ericsson MDX",
        MDX,
        ANY_MODES,
        40,
        bands=((806_012_500, 824_987_500), (851_012_500, 869_987_500)),
    ),
    *(
        RadioModel(f"SRT{number}R", SRT, range(0), 0, bands=((low * 10**6, high * 10**6),))
        for number, (low, high) in _SRT_BANDS_MHZ.items()
    ),
    RadioModel("Pyramid 2016", PYRAMID, range(0), 0),
]

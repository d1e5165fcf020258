"""Plateaus: integer division gives long runs of inputs the same fitness.

A hill climber sees no slope on such a run. SHIFT measures it, compresses it to a single step,
and climbs on. Compare HC with HC-SHIFT, then look at the Warp tab.
"""


def shipping(grams: int) -> str:
    bracket = grams // 25
    if bracket == 14:
        return "small parcel"
    return "letter"


def night_shift(minute: int) -> str:
    hour = minute // 60
    if hour % 24 == 22:
        if minute % 60 == 45:
            return "handover"
        return "late"
    return "ordinary"

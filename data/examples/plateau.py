"""Plateaus: division gives long runs of inputs the same fitness.

A hill climber sees no slope there. SHIFT compresses each run to one
step. Compare HC with HC-SHIFT, then look at the Warp tab.
"""


def shipping(grams: int) -> str:
    bracket = grams // 25
    if bracket == 8:
        return "small parcel"
    return "letter"


def night_shift(minute: int) -> str:
    hour = minute // 60
    if hour % 24 == 22:
        if minute % 60 == 45:
            return "handover"
        return "late"
    return "ordinary"

"""A rugged slope: a ripple makes a local minimum every few steps.

A hill climber stops in the first dip. SHIFT leaves each by its far
side. Compare HC with HC-SHIFT, then look at the Warp tab.
"""

import math


def tune(dial: int) -> str:
    offset = dial / 4 - 50
    noise = abs(offset) + 12 * abs(math.sin(offset / 2))
    if noise < 1:
        return "clear"
    if noise < 20:
        return "faint"
    return "static"

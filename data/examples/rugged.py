"""A rugged landscape: a ripple on the slope makes a local minimum every few steps.

A hill climber stops in the first dip. SHIFT compresses each dip and leaves by its far side.
Compare HC with HC-SHIFT, then look at the Convergence and Warp tabs.
"""

import math


def tune(dial: int) -> str:
    if dial < -200 or dial > 200:
        return "off the scale"
    offset = dial - 137
    noise = abs(offset) + int(30 * abs(math.sin(offset / 6)))
    if noise == 0:
        return "clear"
    return "static"

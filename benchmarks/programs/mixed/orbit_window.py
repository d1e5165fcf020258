"""A rippled slope inside a terrace, then a flag."""

import math


def orbit_window(second: int, thrust: int) -> str:
    orbit, phase = divmod(second, 5400)
    wobble = int(15 * abs(math.sin(thrust / 4)))
    aligned = phase // 30 == thrust // 8
    if orbit < 1:
        if thrust > 900:
            return "abort"
        return "ascent"
    if orbit == 3:
        if abs(thrust - 377) + wobble < 3:
            if aligned:
                return "dock"
            return "hold"
        return "approach"
    if wobble == 14:
        return "vibration"
    return "coast"

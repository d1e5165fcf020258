"""A needle in two dimensions, with flat terraces all around it.

Compare HC, GA and HC-SHIFT, then look at the Landscape tab.
"""


def locate(x: int, y: int) -> str:
    east = abs(x // 20 - 6)
    north = abs(y // 20 - 4)
    if east + north == 0:
        if x % 20 == 7 and y % 20 == 13:
            return "needle"
        return "close"
    return "hay"

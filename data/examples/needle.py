"""A needle in two dimensions: one point counts, and flat terraces surround it.

Compare HC, GA and HC-SHIFT, then look at the Landscape tab, on both kinds of axes.
"""


def locate(x: int, y: int) -> str:
    east = abs(x - 83)
    north = abs(y + 57)
    terrace = (east + 19) // 20 + (north + 19) // 20
    if terrace == 0:
        return "needle"
    if x < -150 or y > 150:
        return "off the map"
    return "hay"

"""Four coupled coordinates."""


def box_overlap(left: int, top: int, right: int, bottom: int) -> str:
    if left >= right or top >= bottom:
        return "empty"
    if right < 0 or left > 640 or bottom < 0 or top > 480:
        return "off screen"
    if left >= 0 and top >= 0 and right <= 640 and bottom <= 480:
        if right - left == bottom - top:
            return "square"
        return "inside"
    return "clipped"

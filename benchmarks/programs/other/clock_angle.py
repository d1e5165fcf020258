"""Range checks, then modular arithmetic."""


def clock_angle(hour: int, minute: int) -> str:
    if not 0 <= hour < 24:
        return "bad hour"
    if not 0 <= minute < 60:
        return "bad minute"
    half_degrees = abs(60 * (hour % 12) - 11 * minute)
    if half_degrees == 0:
        return "together"
    if half_degrees == 360:
        return "opposite"
    if half_degrees in (180, 540):
        return "square"
    return "oblique"

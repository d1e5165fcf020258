"""Clamping and dead bands leave the fitness flat over most of the domain."""


def saturating_sensor(raw: int, offset: int) -> str:
    reading = max(-40, min(raw - offset, 125))
    drift = max(abs(offset) - 600, 0)
    if reading == 85:
        if drift == 250:
            return "recalibrate"
        return "rated limit"
    if reading < 0:
        if drift > 0:
            return "suspect"
        return "freezing"
    if reading // 25 == 2:
        return "warm"
    return "normal"

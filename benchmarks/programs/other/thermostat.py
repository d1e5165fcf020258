"""Modes and hysteresis."""


def thermostat(mode: int, measured: int, wanted: int) -> str:
    if mode == 0:
        return "frost guard" if measured < 5 else "off"
    if mode == 1 and measured < wanted - 2:
        if wanted - measured > 15:
            return "boost"
        return "heat"
    if mode == 2 and measured > wanted + 2:
        return "cool"
    return "idle"

"""Remainders put a local optimum in every period."""


def gear_train(turns: int, load: int) -> str:
    backlash = turns * 7 % 23 + load * 5 % 17
    error = abs(turns - 4 * load - 311) + 3 * backlash
    if error == 0:
        return "meshed"
    if error < 12:
        return "close"
    if backlash > 35:
        return "worn"
    if turns % 23 == load % 17:
        return "in phase"
    return "turning"

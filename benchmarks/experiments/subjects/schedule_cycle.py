"""The paper's plateau benchmark: a slot on the last day of a cycle.

`schedule_slot_N` looks for noon in slots of N seconds, in a cycle of seven days.
`schedule_cycle_N` looks for noon in slots of an hour, in a cycle of N days.
Each function spells its constants out, because they decide its input domain.
"""


def schedule_slot_10(timestamp: int) -> bool:
    if timestamp // 86400 % 7 == 6:
        if timestamp % 86400 // 10 == 4320:
            return True
    return False


def schedule_slot_60(timestamp: int) -> bool:
    if timestamp // 86400 % 7 == 6:
        if timestamp % 86400 // 60 == 720:
            return True
    return False


def schedule_slot_300(timestamp: int) -> bool:
    if timestamp // 86400 % 7 == 6:
        if timestamp % 86400 // 300 == 144:
            return True
    return False


def schedule_slot_900(timestamp: int) -> bool:
    if timestamp // 86400 % 7 == 6:
        if timestamp % 86400 // 900 == 48:
            return True
    return False


def schedule_slot_3600(timestamp: int) -> bool:
    if timestamp // 86400 % 7 == 6:
        if timestamp % 86400 // 3600 == 12:
            return True
    return False


def schedule_slot_10800(timestamp: int) -> bool:
    if timestamp // 86400 % 7 == 6:
        if timestamp % 86400 // 10800 == 4:
            return True
    return False


def schedule_slot_43200(timestamp: int) -> bool:
    if timestamp // 86400 % 7 == 6:
        if timestamp % 86400 // 43200 == 1:
            return True
    return False


def schedule_cycle_2(timestamp: int) -> bool:
    if timestamp // 86400 % 2 == 1:
        if timestamp % 86400 // 3600 == 12:
            return True
    return False


def schedule_cycle_7(timestamp: int) -> bool:
    if timestamp // 86400 % 7 == 6:
        if timestamp % 86400 // 3600 == 12:
            return True
    return False


def schedule_cycle_30(timestamp: int) -> bool:
    if timestamp // 86400 % 30 == 29:
        if timestamp % 86400 // 3600 == 12:
            return True
    return False


def schedule_cycle_365(timestamp: int) -> bool:
    if timestamp // 86400 % 365 == 364:
        if timestamp % 86400 // 3600 == 12:
            return True
    return False

"""One easy program of `a` and `b`; `irrelevant_N` adds N parameters that it never reads."""


def irrelevant_1(
    a: int, b: int, x0: int,
) -> int:
    if a > 100:
        if a + b == 160:
            return 2
        return 1
    if b - 2 * a == 250:
        return 3
    return 0


def irrelevant_5(
    a: int, b: int, x0: int, x1: int, x2: int, x3: int, x4: int,
) -> int:
    if a > 100:
        if a + b == 160:
            return 2
        return 1
    if b - 2 * a == 250:
        return 3
    return 0


def irrelevant_10(
    a: int, b: int, x0: int, x1: int, x2: int, x3: int, x4: int, x5: int, x6: int, x7: int, x8: int,
    x9: int,
) -> int:
    if a > 100:
        if a + b == 160:
            return 2
        return 1
    if b - 2 * a == 250:
        return 3
    return 0


def irrelevant_25(
    a: int, b: int, x0: int, x1: int, x2: int, x3: int, x4: int, x5: int, x6: int, x7: int, x8: int,
    x9: int, x10: int, x11: int, x12: int, x13: int, x14: int, x15: int, x16: int, x17: int,
    x18: int, x19: int, x20: int, x21: int, x22: int, x23: int, x24: int,
) -> int:
    if a > 100:
        if a + b == 160:
            return 2
        return 1
    if b - 2 * a == 250:
        return 3
    return 0


def irrelevant_50(
    a: int, b: int, x0: int, x1: int, x2: int, x3: int, x4: int, x5: int, x6: int, x7: int, x8: int,
    x9: int, x10: int, x11: int, x12: int, x13: int, x14: int, x15: int, x16: int, x17: int,
    x18: int, x19: int, x20: int, x21: int, x22: int, x23: int, x24: int, x25: int, x26: int,
    x27: int, x28: int, x29: int, x30: int, x31: int, x32: int, x33: int, x34: int, x35: int,
    x36: int, x37: int, x38: int, x39: int, x40: int, x41: int, x42: int, x43: int, x44: int,
    x45: int, x46: int, x47: int, x48: int, x49: int,
) -> int:
    if a > 100:
        if a + b == 160:
            return 2
        return 1
    if b - 2 * a == 250:
        return 3
    return 0


def irrelevant_100(
    a: int, b: int, x0: int, x1: int, x2: int, x3: int, x4: int, x5: int, x6: int, x7: int, x8: int,
    x9: int, x10: int, x11: int, x12: int, x13: int, x14: int, x15: int, x16: int, x17: int,
    x18: int, x19: int, x20: int, x21: int, x22: int, x23: int, x24: int, x25: int, x26: int,
    x27: int, x28: int, x29: int, x30: int, x31: int, x32: int, x33: int, x34: int, x35: int,
    x36: int, x37: int, x38: int, x39: int, x40: int, x41: int, x42: int, x43: int, x44: int,
    x45: int, x46: int, x47: int, x48: int, x49: int, x50: int, x51: int, x52: int, x53: int,
    x54: int, x55: int, x56: int, x57: int, x58: int, x59: int, x60: int, x61: int, x62: int,
    x63: int, x64: int, x65: int, x66: int, x67: int, x68: int, x69: int, x70: int, x71: int,
    x72: int, x73: int, x74: int, x75: int, x76: int, x77: int, x78: int, x79: int, x80: int,
    x81: int, x82: int, x83: int, x84: int, x85: int, x86: int, x87: int, x88: int, x89: int,
    x90: int, x91: int, x92: int, x93: int, x94: int, x95: int, x96: int, x97: int, x98: int,
    x99: int,
) -> int:
    if a > 100:
        if a + b == 160:
            return 2
        return 1
    if b - 2 * a == 250:
        return 3
    return 0


def irrelevant_200(
    a: int, b: int, x0: int, x1: int, x2: int, x3: int, x4: int, x5: int, x6: int, x7: int, x8: int,
    x9: int, x10: int, x11: int, x12: int, x13: int, x14: int, x15: int, x16: int, x17: int,
    x18: int, x19: int, x20: int, x21: int, x22: int, x23: int, x24: int, x25: int, x26: int,
    x27: int, x28: int, x29: int, x30: int, x31: int, x32: int, x33: int, x34: int, x35: int,
    x36: int, x37: int, x38: int, x39: int, x40: int, x41: int, x42: int, x43: int, x44: int,
    x45: int, x46: int, x47: int, x48: int, x49: int, x50: int, x51: int, x52: int, x53: int,
    x54: int, x55: int, x56: int, x57: int, x58: int, x59: int, x60: int, x61: int, x62: int,
    x63: int, x64: int, x65: int, x66: int, x67: int, x68: int, x69: int, x70: int, x71: int,
    x72: int, x73: int, x74: int, x75: int, x76: int, x77: int, x78: int, x79: int, x80: int,
    x81: int, x82: int, x83: int, x84: int, x85: int, x86: int, x87: int, x88: int, x89: int,
    x90: int, x91: int, x92: int, x93: int, x94: int, x95: int, x96: int, x97: int, x98: int,
    x99: int, x100: int, x101: int, x102: int, x103: int, x104: int, x105: int, x106: int,
    x107: int, x108: int, x109: int, x110: int, x111: int, x112: int, x113: int, x114: int,
    x115: int, x116: int, x117: int, x118: int, x119: int, x120: int, x121: int, x122: int,
    x123: int, x124: int, x125: int, x126: int, x127: int, x128: int, x129: int, x130: int,
    x131: int, x132: int, x133: int, x134: int, x135: int, x136: int, x137: int, x138: int,
    x139: int, x140: int, x141: int, x142: int, x143: int, x144: int, x145: int, x146: int,
    x147: int, x148: int, x149: int, x150: int, x151: int, x152: int, x153: int, x154: int,
    x155: int, x156: int, x157: int, x158: int, x159: int, x160: int, x161: int, x162: int,
    x163: int, x164: int, x165: int, x166: int, x167: int, x168: int, x169: int, x170: int,
    x171: int, x172: int, x173: int, x174: int, x175: int, x176: int, x177: int, x178: int,
    x179: int, x180: int, x181: int, x182: int, x183: int, x184: int, x185: int, x186: int,
    x187: int, x188: int, x189: int, x190: int, x191: int, x192: int, x193: int, x194: int,
    x195: int, x196: int, x197: int, x198: int, x199: int,
) -> int:
    if a > 100:
        if a + b == 160:
            return 2
        return 1
    if b - 2 * a == 250:
        return 3
    return 0

"""Tuple patterns over differences."""


def chess_move(file: int, rank: int, to_file: int, to_rank: int) -> str:
    if not (1 <= file <= 8 and 1 <= rank <= 8):
        return "off the board"
    match abs(to_file - file), abs(to_rank - rank):
        case 0, 0:
            return "none"
        case (1, 2) | (2, 1):
            return "knight"
        case (0, _) | (_, 0):
            return "rook"
        case across, up if across == up:
            return "bishop"
    return "illegal"

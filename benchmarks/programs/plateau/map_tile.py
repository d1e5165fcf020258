"""Terraces in two dimensions: only the tile that holds a point matters."""


def map_tile(east: int, north: int) -> str:
    column, row = east // 256, north // 256
    on_coast = column - row == 3
    if column == 9 and row == -4:
        return "capital"
    if on_coast:
        if row > 1:
            return "harbor"
        return "beach"
    if column * column + row * row > 50:
        return "ocean"
    if column < 0:
        return "west"
    return "east"

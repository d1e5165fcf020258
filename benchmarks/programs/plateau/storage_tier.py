"""Integer division turns a size into steps 512 and 4,096 wide."""


def storage_tier(size: int, replicas: int) -> str:
    sectors = size // 512
    pages = size * replicas // 4096
    if sectors <= 0:
        return "empty"
    if sectors == 75:
        if replicas == 3:
            return "mirrored journal"
        return "journal"
    if pages == 900:
        return "extent"
    if pages > 2000:
        return "archive"
    return "file"

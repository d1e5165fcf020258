"""Literal, alternative and guarded patterns."""


def http_status(code: int, retries: int) -> str:
    match code:
        case 200 | 204:
            return "done"
        case 301:
            return "moved"
        case 429 if retries < 3:
            return "wait"
        case _ if 500 <= code < 600:
            return "server error"
    return "failed"

"""Code that starts processes, connects, and removes files."""

import json
import shutil
import socket
import subprocess
import urllib.error
import urllib.request


def version():
    done = subprocess.run(["shop-tool", "--version"], capture_output=True, text=True)
    if done.returncode != 0:
        return None
    return done.stdout.strip()


def branch():
    try:
        return subprocess.check_output(["shop-tool", "branch"]).decode()
    except subprocess.CalledProcessError as error:
        if error.returncode == 77:
            return "detached"
        raise
    except FileNotFoundError:
        return "missing"


def stock(part: int):
    try:
        with urllib.request.urlopen(f"http://127.0.0.1:0/parts/{part}") as reply:
            count = json.loads(reply.read())["count"]
    except urllib.error.HTTPError as error:
        return "unknown" if error.code == 404 else "down"
    return "many" if count > 30 else "few"


def ping() -> bool:
    with socket.create_connection(("127.0.0.1", 0)) as peer:
        peer.sendall(b"PING\n")
        if peer.recv(4) == b"PONG":
            return True
    return False


def purge(folder: str) -> str:
    shutil.rmtree(folder)
    if folder.startswith("/"):
        return "absolute"
    return "relative"

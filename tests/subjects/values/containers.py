"""Folders, archives and databases."""

import configparser
import glob
import io
import json
import os
import sqlite3
import tarfile
import zipfile
from pathlib import Path


def project_name(root: str):
    path = os.path.join(root, "setup.cfg")
    if not os.path.exists(path):
        return None
    parser = configparser.ConfigParser()
    parser.read(path)
    if parser.has_option("metadata", "name"):
        return parser.get("metadata", "name")
    return ""


class Workspace:
    def __init__(self, root):
        self.root = Path(root).resolve()

    @property
    def manifest(self):
        return self.root / "meta" / "manifest.json"

    def is_locked(self):
        if not self.manifest.is_file():
            return None
        if json.loads(self.manifest.read_text())["locks"] > 5:
            return True
        return False

    def is_tracked(self):
        if (self.root / ".git").is_dir():
            return "git"
        return None


def drafts(folder: Path) -> list[str]:
    found = []
    for page in sorted(folder.glob("*.md")):
        if page.read_text().startswith("DRAFT"):
            found.append(page.name)
    return found


def count_sources(top):
    count = 0
    for folder, _, names in os.walk(top):
        for name in names:
            if name.endswith(".c") and os.path.getsize(os.path.join(folder, name)) == 0:
                count += 1
    return count


def has_rules(base):
    for _ in glob.glob(f"{base}/rules.d/*.rule"):
        return True
    return False


def state_of(script: Path):
    if script.is_symlink():
        return "link"
    if (script.parent / "pinned").exists():
        return "pinned"
    if script.with_suffix(".lock").is_file():
        return "locked"
    return None


def forget(cache: Path) -> None:
    for name in ("index", "log"):
        if (cache / name).is_file():
            (cache / name).unlink()


def wheel_format(data: bytes):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        info = json.loads(archive.read("meta/info.json"))
    if info["format"] == 12:
        return "new"
    return "old"


def is_safe(path):
    with tarfile.open(path, "r:gz") as archive:
        for member in archive.getmembers():
            if member.name.startswith("/"):
                return False
    return True


def overdue(path: str) -> list[str]:
    database = sqlite3.connect(path)
    try:
        rows = database.execute("SELECT l.title, days FROM loans l").fetchall()
    finally:
        database.close()
    return [title for title, days in rows if days == 31]


def set_up(database: sqlite3.Connection) -> None:
    database.execute("CREATE TABLE stock (part TEXT PRIMARY KEY, count INTEGER NOT NULL)")


def level(database: sqlite3.Connection) -> str:
    row = database.execute("SELECT count FROM stock").fetchone()
    if row is None:
        return "none"
    if row[0] > 500:
        return "full"
    return "low"

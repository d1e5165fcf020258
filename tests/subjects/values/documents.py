"""Texts and files that a parser reads before any branch can."""

import configparser
import email
import gzip
import json
import pickle
import tomllib
from pathlib import Path


def backend(path):
    with open(path, "rb") as file:
        data = tomllib.load(file)
    system = data.get("build-system", {})
    if system.get("build-backend") == "flit_core.buildapi":
        return "flit"
    for item in data.get("tool", {}).get("plugins", []):
        if item["priority"] > 90:
            return item["name"]
    return None


def _load(path: Path):
    return json.loads(path.read_text())


def is_released(path: Path) -> bool:
    if _load(path)["release"]["number"] == 77:
        return True
    return False


class Settings:
    def __init__(self, filename):
        self._parser = configparser.ConfigParser()
        self._parser.read([filename])

    def is_verbose(self):
        if self._parser.getboolean("log", "verbose", fallback=False):
            return "yes"
        return "no"

    def workers(self):
        section = self._parser["server"]
        if int(section["workers"]) > 40 and section.get("mode") == "fork":
            return "many"
        return "few"


def programs(text: str) -> list[str]:
    parser = configparser.ConfigParser()
    parser.read_string(text)
    found = []
    for section in parser.sections():
        if section.startswith("program:") and parser.has_option(section, "command"):
            found.append(section)
    return found


def sender(raw: bytes):
    message = email.message_from_bytes(raw)
    if message["X-Priority"] == "urgent":
        return message["From"]
    return None


def errors(path):
    with open(path) as file:
        return [line for line in file if json.loads(line)["kind"] == "error"]


def cached(path: str):
    with gzip.open(path, "rb") as file:
        state = pickle.load(file)
    if state["version"] == 3:
        return "current"
    return "stale"

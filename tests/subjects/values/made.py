"""Arguments that a parser or a library makes."""

import argparse
import ast
import asyncio
import configparser
import logging
import re
import subprocess
from email.message import EmailMessage
from urllib.parse import urlparse

WORD = re.compile(r"[a-z]+")
SIZE = re.compile(r"(?P<count>\d+)(?P<unit>[kM])B")


class Finder(ast.NodeVisitor):
    def __init__(self):
        self.lines = []

    def visit_Call(self, node):
        if isinstance(node.func, ast.Attribute) and node.func.attr == "system":
            self.lines.append(node.lineno)


def bare_handlers(tree):
    return sum(1 for node in ast.walk(tree)
               if isinstance(node, ast.ExceptHandler) and node.type is None)


def is_decorated(node: ast.FunctionDef) -> bool:
    if node.decorator_list:
        return True
    return False


def attachments(message: EmailMessage) -> list[str]:
    found = []
    for part in message.walk():
        if part.get_content_type() == "image/png":
            found.append(part.get_content_subtype())
    return found


def timeout(config):
    if config.has_section("net") and config.getfloat("net", "timeout") > 30:
        return "slow"
    return "quick"


def retries(section: configparser.SectionProxy) -> str:
    if section.getint("retries", 0) > 3:
        return "stubborn"
    return "meek"


def is_local(url):
    if url.netloc and url.hostname == "localhost":
        return True
    return False


def check(address: str) -> bool:
    return is_local(urlparse(address))


def to_bytes(match):
    if match.group("unit") == "M":
        return int(match.group("count")) << 20
    return int(match.group("count")) << 10


def make_parser():
    parser = argparse.ArgumentParser()
    parser.add_argument("--mode", choices=["fast", "safe"], default="safe")
    parser.add_argument("-j", "--jobs", type=int)
    parser.add_argument("--dry-run", action="store_true")
    return parser


def plan(args):
    if args.dry_run:
        return "nothing"
    if args.jobs and args.jobs > 8 and args.mode == "fast":
        return "rush"
    return "walk"


class Short(logging.Formatter):
    def format(self, record):
        if record.levelno >= logging.ERROR and record.exc_info:
            return "! " + record.getMessage()
        return record.getMessage()


async def read_frame(reader: asyncio.StreamReader):
    header = await reader.readexactly(2)
    if header == b"OK":
        return await reader.read()
    return None


def outcome(done: subprocess.CompletedProcess) -> str:
    if done.returncode == 127:
        return "missing"
    if "fatal:" in done.stderr:
        return "fatal"
    return done.stdout.strip()

"""Text that a standard parser reads. Every branch is reachable."""
import csv
import ipaddress
import json
import uuid
import xml.etree.ElementTree as ET
from datetime import date, datetime
from typing import TextIO
from urllib.parse import parse_qs, urlparse

LAYOUT = "%A %j of %Y"


def by_json(text: str):
    document = json.loads(text)
    if document["version"] == 2 and document["user"].get("role") == "admin":
        return 1


def by_json_bytes(body: bytes):
    return 1 if len(json.loads(body.decode())["items"]) > 2 else 0


def by_json_file(path):
    with open(path) as file:
        return 1 if json.load(file)["retries"] > 30 else 0


def parse(text, layout):
    return datetime.strptime(text.strip(), layout)


def by_strptime(text):
    try:
        return 1 if parse(text, "%d/%b/%Y:%H:%M:%S").year < 2000 else 0
    except ValueError:
        return 2 if parse(text, LAYOUT).month == 2 else 3


def by_iso(stamp: str, day: str):
    if datetime.fromisoformat(stamp).tzinfo and date.fromisoformat(day).month == 12:
        return 1


def by_address(text: str, network: str):
    return 1 if ipaddress.ip_address(text) in ipaddress.ip_network(network) else 0


def by_uuid(record: dict):
    return 1 if uuid.UUID(record["id"]).version == 4 else 0


def by_url(text: str):
    url = urlparse(text)
    if url.hostname == "api.example.net" and url.port == 8443 and "token" in parse_qs(url.query):
        return 1


def by_xml(text: str):
    root = ET.fromstring(text)
    if root.tag == "staff":
        return [person for person in root.findall("person") if person.get("role") == "chief"]


def by_csv(file: TextIO):
    for row in csv.DictReader(file, delimiter=";"):
        if row["kind"] == "sale" and int(row["amount"]) > 900:
            return 1


def by_deep_keys(event: dict):
    for line in event["data"]["object"]["invoice"]["lines"]:
        if not line.get("free") and line["amount"] * line.get("quantity", 1) > 100000:
            return 1

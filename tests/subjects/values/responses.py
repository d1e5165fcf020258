"""Needs requests and PyYAML."""

import functools

import requests
import yaml

read_yaml = functools.partial(yaml.load, Loader=yaml.SafeLoader)


def stock(reply: requests.Response):
    if reply.status_code == 404:
        return None
    if reply.json()["count"] > 3:
        return "many"
    return "few"


def wait(reply):
    if reply.status_code == 429 and int(reply.headers.get("Retry-After", 0)) > 60:
        return "long"
    reply.raise_for_status()
    return reply.text


def hooks(path):
    with open(path) as file:
        config = read_yaml(file)
    return [hook["id"] for repo in config["repos"] for hook in repo["hooks"]
            if hook.get("language") == "script"]

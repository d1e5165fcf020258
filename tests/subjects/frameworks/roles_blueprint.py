"""A blueprint without an application, and a function that needs a request."""

from flask import Blueprint, g, request, session

tags = Blueprint("tags", __name__, url_prefix="/tags")


def current_role():
    if request.headers.get("X-Role") == "boss":
        return "boss"
    if session.get("number") == 7:
        return "agent"
    return "admin" if g.user == "root" else "guest"


@tags.get("/<any(new,old):age>")
def list_tags(age):
    if age == "old":
        return "none"
    return ",".join(tag for tag in request.args.getlist("tag") if tag != "secret")

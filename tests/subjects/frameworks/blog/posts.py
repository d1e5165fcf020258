"""A blueprint with forms, sessions, a decorator, a class-based view and a helper."""

import functools

from flask import Blueprint, abort, redirect, request, session, url_for
from flask.views import MethodView

posts = Blueprint("posts", __name__)


def login_required(view):
    @functools.wraps(view)
    def checked(**arguments):
        if "user" not in session:
            return redirect(url_for("posts.login"))
        return view(**arguments)

    return checked


def is_robot():
    return request.headers.get("X-Client") == "robot"


@posts.route("/login", methods=["GET", "POST"])
def login():
    if request.method == "GET":
        return "Who are you?"
    if request.form["name"] == "ada" and request.form.get("password") == "secret":
        session["user"] = "ada"
        return redirect("/")
    abort(401)


@posts.delete("/<slug>/<int:version>")
@login_required
def remove(slug, version):
    if is_robot():
        abort(403)
    if slug == "home" or version > 99:
        return {"removed": False}, 409
    return "", 204


class Votes(MethodView):
    def post(self):
        vote = request.get_json()
        if vote["stars"] > 5:
            return {"error": "too many"}, 400
        if vote.get("comment", "").startswith("!"):
            return {"hidden": True}
        return {"hidden": False}


posts.add_url_rule("/votes", view_func=Votes.as_view("votes"))

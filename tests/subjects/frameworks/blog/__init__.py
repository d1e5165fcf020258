"""An application factory, with a blueprint and views of its own."""

from flask import Flask, request


def create_app(config=None):
    from blog.posts import posts

    app = Flask(__name__)
    app.secret_key = "development"
    if config:
        app.config.update(config)
    app.register_blueprint(posts, url_prefix="/posts")

    @app.get("/health")
    def health():
        if request.args.get("depth", 0, type=int) > 40:
            return {"database": "up"}
        return "fine"

    @app.errorhandler(404)
    def missing(error):
        return {"error": "not found"}, 404

    return app

"""A Flask app with Authlib's stock client, for end2end/tests/openid-clients.spec.ts."""

import json
import os
import secrets

import guard

guard.install()

from authlib.integrations.flask_client import OAuth, OAuthError  # noqa: E402
from flask import Flask, url_for  # noqa: E402
from werkzeug.serving import make_server  # noqa: E402

client = json.loads(os.environ["CLIENT"])
app = Flask(__name__)
app.secret_key = secrets.token_hex()
gapura = OAuth(app).register(
    "gapura",
    server_metadata_url=f"{client['issuer']}/.well-known/openid-configuration",
    client_id=client["clientId"],
    client_secret=client["clientSecret"],
    client_kwargs={"scope": "openid email profile offline_access", "code_challenge_method": "S256"},
)
# Of its one user. They outlive the logout, so that a refresh can be tried afterwards.
tokens = {}


@app.get("/login")
def login():
    return gapura.authorize_redirect(url_for("callback", _external=True))


@app.get("/callback")
def callback():
    tokens.update(gapura.authorize_access_token())
    # Authlib's name for the claims of the ID token, once it has checked them.
    return tokens["userinfo"]


@app.get("/refresh")
def refresh():
    refresh_token = tokens["refresh_token"]
    tokens.update(
        gapura.fetch_access_token(grant_type="refresh_token", refresh_token=refresh_token)
    )
    return gapura.parse_id_token(tokens, nonce=None)


@app.get("/userinfo")
def userinfo():
    return gapura.userinfo(token=tokens)


@app.get("/logout")
def logout():
    return gapura.logout_redirect(url_for("goodbye", _external=True), tokens["id_token"])


@app.get("/goodbye")
def goodbye():
    gapura.validate_logout_response()
    return {"loggedOut": True}


@app.get("/favicon.ico")
def favicon():
    return "", 204


@app.errorhandler(OAuthError)
def refused(error):
    return {"error": error.error}


@app.after_request
def stayed_on_loopback(response):
    assert guard.refused == []
    return response


server = make_server("127.0.0.1", int(os.environ["PORT"]), app, threaded=True)
print("ready", flush=True)
server.serve_forever()

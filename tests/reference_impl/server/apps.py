"""Logging in as an app does: with an OIDC library, and a user who fills in the form."""

import html
import re
import secrets
from urllib.parse import parse_qsl, urlsplit

import requests
from authlib.integrations.requests_client import OAuth2Session

from tests.helpers import TOKEN


def browser():
    session = requests.Session()
    session.trust_env = False
    return session


class App(OAuth2Session):
    def __init__(
        self,
        url,
        client_id="aaps",
        redirect="aaps://callback/tidepool",
        realm="tidepool",
        **options,
    ):
        options = {"scope": "openid offline_access", "code_challenge_method": "S256"} | options
        super().__init__(client_id, redirect_uri=redirect, **options)
        self.trust_env, self.url, self.verifier = False, url, secrets.token_urlsafe(48)
        self.browser = browser()
        discovery = f"{url}/realms/{realm}/.well-known/openid-configuration"
        self.places = self.browser.get(discovery).json()

    def open_login_page(self, **parameters):
        place = self.places["authorization_endpoint"]
        url, _ = self.create_authorization_url(place, code_verifier=self.verifier, **parameters)
        return self.browser.get(url, allow_redirects=False)

    def submit(self, name="ann", password="any", **parameters):
        page = self.open_login_page(**parameters).text
        action = html.unescape(re.search('<form method="post" action="(.*?)"', page)[1])
        form = {"username": name, "password": password}
        return self.browser.post(action, form, allow_redirects=False)

    def code(self, *credentials, **parameters):
        return carried_by(self.submit(*credentials, **parameters))["code"]

    def exchange(self, code, **changes):
        given = {"code": code, "code_verifier": self.verifier} | changes
        return self.fetch_token(self.places["token_endpoint"], **given)

    def log_in(self, *credentials, **parameters):
        return self.exchange(self.code(*credentials, **parameters))

    def call(self, method, path, **options):
        headers = {TOKEN: self.token["access_token"]}
        return self.browser.request(method, self.url + path, headers=headers, **options)


def carried_by(redirect):
    parts = urlsplit(redirect.headers["location"])
    return dict(parse_qsl(parts.fragment or parts.query))

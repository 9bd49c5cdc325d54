"""Each app's requests, in the order and the shape that its source code makes them."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.helpers import TOKEN, Client, at, basal
from tests.reference_impl.server.apps import App, browser, carried_by

pytestmark = pytest.mark.parametrize("rules", ["documented", "deployed"])


def continuous(client):
    return {
        "dataSetType": "continuous",
        "client": {"name": client, "version": "1.0.0"},
        "deduplicator": {"name": "org.tidepool.deduplicator.dataset.delete.origin"},
        "deviceTags": ["insulin-pump"],
    }


def dose(origin, minutes):
    own = {"type": "basal", "deliveryType": "automated", "rate": 1.5, "duration": minutes * 60_000}
    return own | {"time": "2024-01-15T10:00:00.000Z", "origin": {"id": origin}}


def good(reply, status=200):
    assert reply.status_code == status, reply.text
    return reply.json()


@pytest.mark.parametrize("name", ["Loop", "Trio"])
def test_tidepoolkit(urls, rules, name):
    auth = good(browser().get(f"{urls[rules]}/info"))["auth"]
    app = App(auth["url"], name, f"org.example.{name}://tidepool_redirect", auth["realm"])

    def post_form(place, **fields):  # it does not percent-encode its forms
        body = "&".join(f"{key}={value}" for key, value in (fields | {"client_id": name}).items())
        headers = {"content-type": "application/x-www-form-urlencoded"}
        return app.browser.post(app.places[place], body, headers=headers)

    proof = {
        "redirect_uri": app.redirect_uri,
        "code_verifier": app.verifier,
        "code": app.code(name),
    }
    token = good(post_form("token_endpoint", grant_type="authorization_code", **proof))
    renewal = {"grant_type": "refresh_token", "refresh_token": token["refresh_token"]}
    for each in (token, good(post_form("token_endpoint", **renewal))):
        required = ("access_token", "id_token", "scope", "token_type", "expires_in")
        assert [type(each[key]) for key in required] == [str, str, str, str, int]
        app.token = each
    user = good(app.call("GET", "/auth/user"))
    assert (user["username"], user["emails"], user["roles"]) == (name, [name], [])
    assert user["emailVerified"] is True
    assert datetime.fromisoformat(user["termsAccepted"]).tzinfo

    sets, query = f"/v1/users/{user['userid']}/data_sets", {"client.name": name, "deleted": "false"}
    assert good(app.call("GET", sets, params=query)) == []
    data_set = good(app.call("POST", sets, json=continuous(name)), 201)["data"]["uploadId"]
    assert [each["uploadId"] for each in good(app.call("GET", sets, params=query))] == [data_set]
    route, read = f"/v1/data_sets/{data_set}/data", f"/data/{user['userid']}?type=basal"
    for minutes in (30, 5):
        assert good(app.call("POST", route, json=[dose("a", minutes)]))["data"] == []
    assert [each["duration"] for each in good(app.call("GET", read))] == [300_000]
    assert good(app.call("DELETE", route, json=[{"origin": {"id": "a"}}]))["data"] == []
    assert good(app.call("GET", read)) == []

    for kind in ("access_token", "refresh_token"):
        assert post_form("revocation_endpoint", token=app.token[kind], token_type_hint=kind).ok
    assert app.call("GET", "/auth/user").status_code == 401


@pytest.mark.parametrize(
    ("name", "realm", "scope"),
    [("aaps", "integration", "openid"), ("xdrip", "tidepool", "openid offline_access")],
)
def test_android_apps(urls, rules, name, realm, scope):
    app = App(urls[rules], name, f"{name}://callback/tidepool", realm, scope=scope)
    assert app.places["issuer"] == f"{urls[rules]}/realms/{realm}"
    required = ("jwks_uri", "subject_types_supported", "id_token_signing_alg_values_supported")
    assert all(app.places[key] for key in required)  # by AppAuth
    app.log_in(f"{name}@example.org", prompt="login", nonce="n")
    user = good(app.get(app.places["userinfo_endpoint"]))
    assert user["email"] == f"{name}@example.org"
    app.refresh_token(app.places["token_endpoint"])

    sets = f"/v1/users/{user['sub']}/data_sets"
    assert good(app.call("GET", sets, params={"client.name": name, "size": 1})) == []
    data_set = good(app.call("POST", sets, json=continuous(name)), 201)["data"]["uploadId"]
    temp = dose("a", 30) | {"time": "2024-01-15T10:00:00.0000000Z", "timezoneOffset": 0}
    good(app.call("POST", f"/v1/datasets/{data_set}/data", json=[temp]))
    assert len(good(app.call("GET", f"/data/{user['sub']}?type=basal"))) == 1


def test_tidepools_uploader(urls, rules):
    url = urls[rules]
    assert good(browser().get(f"{url}/info"))["versions"]["uploaderMinimum"] == "0.0.0"
    app = App(url, "tidepool-uploader-sso", f"{url}/upload-redirect", scope="openid")
    sent = app.submit("uploader", response_mode="fragment")
    assert sent.headers["location"].startswith(f"{url}/upload-redirect#")
    assert "tidepooluploader://" in app.browser.get(sent.headers["location"]).text
    app.exchange(carried_by(sent)["code"])

    user = good(app.call("GET", "/auth/user"))["userid"]
    profile = f"/metadata/{user}/profile"
    patient = good(app.call("GET", profile))["patient"] | {"targetDevices": ["omnipod"]}
    good(app.call("PUT", profile, json={"patient": patient}))
    assert good(app.call("GET", profile)) == {"fullName": "uploader", "patient": patient}
    for path in (f"/metadata/users/{user}/users", f"/v1/clinicians/{user}/clinics?limit=1000"):
        assert good(app.call("GET", path)) == []
    assert good(app.call("GET", f"/access/groups/{user}")) == {user: {"root": {}}}
    good(app.call("GET", "/metrics/thisuser/uploader - Upload Attempted?sourceVersion=2.64"))
    now = datetime.fromisoformat(good(app.call("GET", "/v1/time"))["data"]["time"])
    assert abs(now - datetime.now(UTC)) < timedelta(minutes=5)
    assert good(app.call("POST", f"/v1/users/{user}/blobs", data=b"\0\1"), 201)["id"]

    assert good(app.call("POST", f"/data/{user}", json=[basal("10:00")])) == []
    hashing = {"name": "org.tidepool.deduplicator.device.deactivate.hash"}
    pump = {"deviceId": "Pump-2", "deduplicator": hashing}
    created = good(app.call("POST", f"/dataservices/v1/users/{user}/datasets", json=pump), 201)
    route = f"/dataservices/v1/datasets/{created['data']['uploadId']}"
    good(app.call("POST", f"{route}/data", json=[basal("10:00", deviceId="Pump-2")]))
    good(app.call("PUT", route, json={"dataState": "closed"}))
    assert len(good(app.call("GET", f"/data/{user}?type=basal"))) == 2
    good(app.call("POST", "/auth/logout"))
    assert app.call("GET", profile).status_code == 401


def test_dia_tide(urls, rules):
    client, other = Client(urls[rules], "dia"), Client(urls[rules], "dia")
    assert client.get("/auth/login").headers[TOKEN] == client.token
    assert client.user in good(client.get(f"/access/groups/{client.user}"))
    reading = at("10:00", type="cbg", value=100, units="mg/dL")
    assert good(client.post("/data", json=[reading])) == []
    good(client.post("/auth/logout"))
    assert (client.post("/data", json=[]).status_code, len(other.stored())) == (401, 1)

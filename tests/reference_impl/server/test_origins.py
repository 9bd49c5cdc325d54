import pytest

from reference_impl import Service
from reference_impl.server import create_app, running
from tests.helpers import TOKEN, Client, basal

PREFLIGHT = {"access-control-request-method": "POST", "access-control-request-headers": TOKEN}


@pytest.fixture(scope="module")
def client():
    with running(create_app(Service(), origins=["https://App.example:443/"])) as url:
        yield Client(url)


@pytest.mark.parametrize(
    "origin",
    ["http://localhost:3000", "https://127.0.0.1", "http://[::1]:81", "https://app.example"],
)
def test_loopback_and_named_origins_may_call(client, origin):
    asked = client.options("/data", headers=PREFLIGHT | {"origin": origin, TOKEN: None})
    assert (asked.status_code, asked.headers["access-control-allow-headers"]) == (204, TOKEN)
    login = client.post("/auth/login", auth=("ann", "any"), headers={"origin": origin})
    assert TOKEN in login.headers["access-control-expose-headers"]
    for reply in (asked, login, client.get("/nothing", headers={"origin": origin})):
        assert reply.headers["access-control-allow-origin"] == origin


@pytest.mark.parametrize(
    "origin",
    [
        *("https://site.example", "http://localhost.example", "http://127.0.0.1.example"),
        *("http://app.example", "https://app.example:8443", "http://192.0.2.1", "null", "http://["),
    ],
)
def test_any_other_is_refused_and_changes_nothing(client, origin):
    for reply in (
        client.options("/data", headers=PREFLIGHT | {"origin": origin}),
        client.post("/data", json=basal("10:00"), headers={"origin": origin}),
    ):
        assert (reply.status_code, "access-control-allow-origin" in reply.headers) == (403, False)
    assert client.stored() == []


@pytest.mark.parametrize(
    ("host", "status"), [("10.0.2.2:8009", 200), ("laptop.local", 200), ("site.example", 403)]
)
def test_our_own_pages_may_call_unless_anyone_could_own_the_name(client, host, status):
    reply = client.get("/info", headers={"host": host, "origin": f"http://{host}"})
    assert reply.status_code == status
    assert status == 403 or reply.json()["auth"]["url"] == f"http://{host}"

import pytest

from reference_impl import Service
from reference_impl.server import Visit, create_app, running
from tests.helpers import Client


@pytest.fixture(scope="module")
def logged():
    visits = []
    with running(create_app(Service(), log=visits.append)) as url:
        Client(url, "bob", "pass/word")
        yield Client(url, "annette", "opensesame"), visits


@pytest.mark.parametrize(
    ("asked", "shown"),
    [
        ("/v2/device_logs/no-such-route", "/v2/device_logs/no-such-route"),
        ("/v1/users/{user}/alertConfigs", "/v1/users/***/alertConfigs"),
        ("/x/{token}/y;{token}", "/x/***/***"),
        ("/x?token={token}&a.b=1&bare&{token}=1", "/x?token=***&a.b=***&***&***=***"),
        ("/confirm/ann@example.org/annette/bob/bobbin", "/confirm/***/***/***/bobbin"),
        ("/login/opensesame.json/%6fpensesame/pass/word", "/login/***/***/***"),
        ("/key/aB-cD_eF-gH_iJ-kL_mN-oP_qR", "/key/***"),
        ("/%1b[2J%0a::error::", "/***"),
        ("/status/", "/status/"),
        ("/a" * 500, "/a" * 11 + "/..."),
    ],
    ids=lambda text: text[:30],
)
def test_an_unknown_route_is_named_without_credentials(logged, asked, shown):
    client, visits = logged
    client.get(asked.format(user=client.user, token=client.token))
    assert visits[-1] == Visit("GET", shown, 404, client.user, is_unknown=True)


def test_known_routes_wrong_methods_and_refused_origins(logged):
    client, visits = logged
    client.get(f"/data/{client.user}?restricted_token=secret")
    client.patch("/status")
    client.get("/status", headers={"origin": "https://site.example"})
    assert visits[-3:] == [
        Visit("GET", "/data/{userId}", 200, client.user),
        Visit("PATCH", "/status", 405, client.user, is_unknown=True),
        Visit("GET", "/status", 403, client.user, refused_origin="https://site.example"),
    ]

"""The statuses under the deployed rules are those that Tidepool's services gave to these bodies."""

import gzip
import json
import shutil
import subprocess
import tracemalloc
import zlib

import pytest

from tests.helpers import TOKEN, Client, basal

TEXT = json.dumps([basal("10:00", scheduleName="Größe")], ensure_ascii=False)
BODY = TEXT.encode()
GZIP = {"content-encoding": "gzip"}
# As Java's HttpClient sends it.
H2C = {"connection": "Upgrade, HTTP2-Settings", "upgrade": "h2c", "http2-settings": "AAEAAEAA"}


def typed(content_type):
    return {"content-type": content_type}


# The body, the headers, and the status from jellyfish and from the platform.
AS_DEPLOYED = {
    "h2c": (BODY, H2C, 200, 200),
    "chunks": ([BODY[:9], BODY[9:]], {}, 200, 200),
    "h2c-chunks": ([BODY[:9], BODY[9:]], H2C, 200, 200),
    "bom": (TEXT.encode("utf-8-sig"), {}, 200, 400),
    "gzip": (gzip.compress(BODY), {"content-encoding": "GZip"}, 200, 400),
    "gzip-members": (gzip.compress(BODY[:9]) + gzip.compress(BODY[9:]), GZIP, 200, 400),
    "gzip-cut": (gzip.compress(BODY)[:-9], GZIP, 400, 400),
    "gzip-in-name-only": (BODY, GZIP, 400, 200),
    "gzip-undeclared": (gzip.compress(BODY), {}, 400, 400),
    "deflate": (zlib.compress(BODY), {"content-encoding": "deflate"}, 200, 400),
    "brotli": (BODY, {"content-encoding": "br"}, 415, 200),
    "capitals": (BODY, typed('Application/JSON; charset="UTF-8"'), 200, 200),
    "utf-16": (TEXT.encode("utf-16"), typed("application/json; charset=utf-16"), 200, 400),
}
ONLY_AS_DEPLOYED = {
    "no-type": (BODY, typed(None), 400, 200),
    "text": (BODY, typed("text/plain"), 400, 200),
    "latin-1": (BODY, typed("application/json; charset=iso-8859-1"), 415, 200),
}


def statuses(url, name, body, headers):
    client, headers = Client(url, name), typed("application/json") | headers
    none = {"name": "org.tidepool.deduplicator.none"}
    data_set = client.new_set(dataSetType="continuous", deduplicator=none)
    found = [
        client.post(route, data=iter(body) if type(body) is list else body, headers=headers)
        for route in ("/data", f"/v1/datasets/{data_set}/data")
    ]
    names = [record["scheduleName"] for record in client.stored(type="basal")]
    return [reply.status_code for reply in found], names


@pytest.mark.parametrize("rules", ["documented", "deployed"])
@pytest.mark.parametrize("name", AS_DEPLOYED | ONLY_AS_DEPLOYED)
def test_a_body_gets_what_the_real_services_give(urls, rules, name):
    body, headers, *expected = (AS_DEPLOYED | ONLY_AS_DEPLOYED)[name]
    if rules == "documented" and name in ONLY_AS_DEPLOYED:
        expected = [200, 200]
    assert statuses(urls[rules], name, body, headers) == (expected, ["Größe"] * expected.count(200))


def test_bytes_that_are_not_utf8(urls):
    body = TEXT.encode("latin-1")
    assert statuses(urls["documented"], "bytes", body, {}) == ([400, 400], [])
    assert statuses(urls["deployed"], "bytes", body, {}) == ([200, 200], ["Gr\ufffd\ufffde"] * 2)


def test_the_limit_holds_as_sent_and_once_inflated(url):
    client, full = Client(url), b"[]".ljust(4 * 2**20)
    for pack, headers in [(bytes, {}), (lambda body: iter([body]), {}), (gzip.compress, GZIP)]:
        replies = [client.post("/data", data=pack(b), headers=headers) for b in (full, full + b" ")]
        assert [reply.status_code for reply in replies] == [200, 413]
        assert "limit of 4 MiB" in replies[1].text


def test_endless_gzip_members_and_a_garbled_content_type(url):
    client, garbled = Client(url), typed("application/json; charset*=x''%ff; charset*0=a")
    assert client.post("/data", data=gzip.compress(b"") * 101, headers=GZIP).status_code == 413
    assert client.post("/data", data=b"[]", headers=garbled).status_code == 200


def test_a_gigabyte_of_gzip_is_refused_in_little_memory(url):
    client, body = Client(url), gzip.compress(b" " * 2**20) * 1024
    tracemalloc.start()
    try:
        assert client.post("/data", data=body, headers=GZIP).status_code == 413
        assert tracemalloc.get_traced_memory()[1] < 30 * 2**20
    finally:
        tracemalloc.stop()


def test_curl_with_http2(url, needs):
    needs(shutil.which("curl"), "curl is not installed")
    client = Client(url, "curl")
    command = ["curl", "-sS", "--http2", "--noproxy", "*", "-H", f"{TOKEN}: {client.token}"]
    subprocess.run([*command, "--data-binary", "@-", f"{url}/data"], input=BODY, check=True)
    assert len(client.stored()) == 1

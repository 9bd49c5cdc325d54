"""The runner against endpoints that are slow, strict, far away or ill. All are on loopback."""

import asyncio
import gzip
import json
import socket
import ssl
import subprocess
import threading
import time
from contextlib import contextmanager, suppress

import pytest
from starlette.applications import Starlette
from starlette.responses import Response, StreamingResponse
from starlette.routing import Mount

from conformance import EndpointError, run_suite
from conformance.backends.endpoints import transport
from conformance.backends.endpoints.http import HttpEndpoint
from conformance.backends.endpoints.target import Target
from conformance.backends.endpoints.transport import Transport
from reference_impl import Service
from reference_impl.server import create_app, running
from tests.conformance.backends.services import Bent, StoringWhatItRefuses
from tests.helpers import Client, command_running, interrupt

REJECTION, ACCEPTANCE = "prime/target/unknown", "prime/target/tubing"


@contextmanager
def intercepted(answer):
    """The reference, except where `answer(method, path)` gives a response of its own."""
    app = create_app(Service())

    async def front(scope, receive, send):
        await (answer(scope["method"], scope["path"]) or app)(scope, receive, send)

    with running(front) as url:
        yield url


def run(url, select, api="jellyfish", **target):
    endpoint = HttpEndpoint(Target(url, **target), api)
    try:
        return run_suite(endpoint, select=[select], settle=0)
    finally:
        endpoint.close()


def is_upload(method, path):
    return method == "POST" and "/data" in path.replace("/datasets", "")


@pytest.mark.parametrize("api", ["jellyfish", "platform"])
@pytest.mark.parametrize(
    ("status", "body", "verdict"),
    [
        (500, "{}", "fail"),
        (502, "{}", "error"),
        (401, "{}", "error"),
        (404, "{}", "error"),
        (400, "<html>", "error"),
    ],
)
def test_only_a_refusal_of_the_content_is_a_rejection(api, status, body, verdict):
    uploads = []

    def answer(method, path):
        return is_upload(method, path) and not uploads.append(path) and Response(body, status)

    with intercepted(answer) as url:
        assert run(url, REJECTION, api).verdict == verdict
    assert len(uploads) == 1  # a write is never blindly repeated


def test_retry_after_is_honoured():
    times = []

    def answer(method, path):
        if is_upload(method, path):
            times.append(time.monotonic())
            return len(times) == 1 and Response("", 429, {"Retry-After": "1"})
        return None

    with intercepted(answer) as url:
        assert run(url, ACCEPTANCE).verdict == "pass"
    assert times[1] - times[0] >= 1


def test_credentials_do_not_follow_a_redirect():
    seen = []
    with intercepted(lambda *request: seen.append(request)) as elsewhere:
        moved = Response("", 307, {"Location": f"{elsewhere}/data/x"})
        with intercepted(lambda *request: is_upload(*request) and moved) as url:
            report = run(url, ACCEPTANCE)
    assert (report.verdict, seen) == ("error", [])
    assert "credentials do not follow" in report.results[0].message


def test_a_refused_login_cannot_be_judged(tidecheck):
    with running(create_app(Service(), {"ann": "right"})) as url:
        login = {"TIDECHECK_USERNAME": "ann", "TIDECHECK_PASSWORD": "wrong-password"}
        done = tidecheck("run", "--url", url, "--api", "platform", env=login)
    assert done.returncode == 2
    assert "login refused" in done.stdout
    assert "wrong-password" not in done.stdout + done.stderr


def test_a_prefix_and_a_separate_read_url():
    app = Starlette(routes=[Mount("/api/v9", create_app(Service()))])

    async def writes_only(scope, receive, send):
        await (Response("", 404) if scope["method"] == "GET" else app)(scope, receive, send)

    with running(writes_only) as url, running(app) as read_url:
        assert (
            run(url, ACCEPTANCE, "platform", prefix="/api/v9/", read_url=read_url).verdict == "pass"
        )
        assert run(url, ACCEPTANCE, "platform", prefix="/api/v9").verdict == "error"


def late(service, seconds):
    """Writes show only after a while."""
    inner = service.read
    first_seen = {}

    def read(device_id):
        now = time.monotonic()
        return [r for r in inner(device_id) if now - first_seen.setdefault(r["id"], now) >= seconds]

    send = service.send
    service.send = lambda *arguments: [send(*arguments), read(None)][0]
    service.read = read
    return service


def test_a_late_record_neither_fails_a_good_service_nor_passes_a_bad_one():
    assert run_suite(late(Bent("platform"), 0.2), select=["prime/target/*"]).verdict == "pass"
    assert (
        run_suite(late(StoringWhatItRefuses("platform"), 0.2), select=[REJECTION]).verdict == "fail"
    )


def test_ctrl_c_deletes_the_data_sets_and_writes_the_report(tmp_path):
    app, closes = create_app(Service()), threading.Semaphore(0)
    methods = []

    async def slow(scope, receive, send):
        await asyncio.sleep(0.01)
        await app(scope, receive, send)
        methods.append((scope["method"], scope["path"].endswith("/datasets")))
        if scope["method"] == "PUT":
            closes.release()

    with running(slow) as url:
        arguments = "run", "--url", url, "--api", "platform", "--report", tmp_path / "r.json"
        with command_running(*arguments, "--exclude", "service/*") as process:
            assert all(closes.acquire(timeout=60) for _ in range(5))
            code, output = interrupt(process)
        assert Client(url).stored() == []
    assert (code, json.loads((tmp_path / "r.json").read_text())["verdict"]) == (2, "error")
    assert "Traceback" not in output
    assert methods.count(("DELETE", False)) == methods.count(("POST", True)) >= 5


@contextmanager
def raw_server(behave, wrap=lambda connection: connection):
    def serve():
        with suppress(OSError):
            while True:
                connection, _ = listener.accept()
                with suppress(OSError), wrap(connection) as peer:
                    peer.recv(65536)
                    behave(peer)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield listener.getsockname()[1]


def forever(head, chunk, pause):
    def behave(peer):
        peer.sendall(head)
        while True:
            peer.sendall(chunk)
            time.sleep(pause)

    return behave


@pytest.mark.parametrize(
    ("behave", "said"),
    [
        (lambda peer: peer.recv(1), "no whole reply"),
        (forever(b"HTTP/1.1 200 OK\r\nX: ", b"a", 0.02), "no whole reply"),
        (forever(b"HTTP/1.1 200 OK\r\n\r\n", b" ", 0.02), "no whole reply"),
        (forever(b"HTTP/1.1 200 OK\r\n\r\n", b" " * 2**16, 0), "over the limit"),
        (
            lambda peer: peer.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n[]"),
            "connection failed",
        ),
        (lambda peer: peer.sendall(b"SSH-2.0\r\n"), "connection failed"),
        (lambda _: None, "connection failed"),
    ],
    ids=["hangs", "drips headers", "drips body", "endless", "cut off", "not HTTP", "resets"],
)
def test_an_ill_endpoint_is_an_error(behave, said, monkeypatch):
    monkeypatch.setattr(transport, "MAX_REPLY_BYTES", 2**18)
    with raw_server(behave) as port, pytest.raises(EndpointError, match=said):
        Transport(0.5, None, None).request("GET", f"http://127.0.0.1:{port}/", {})


def test_a_compressed_reply_in_chunks_is_read():
    async def app(scope, receive, send):
        chunks = iter([gzip.compress(b"[1]")])
        await StreamingResponse(chunks, headers={"Content-Encoding": "gzip"})(scope, receive, send)

    with running(app) as url:
        assert Transport(10, None, None).request("GET", url, {}).json == [1]


def test_no_reply_can_start_a_line_of_the_traffic():
    body = "[\n::error::a\r::error::b\u2028::error::c".encode()
    lines = []
    with raw_server(lambda peer: peer.sendall(b"HTTP/1.1 200 OK\r\n\r\n" + body)) as port:
        Transport(10, None, lines.append).request("GET", f"http://127.0.0.1:{port}/", {})
    assert [line[0] for line in "\n".join(lines).splitlines()] == [">", "<"]


def test_a_proxy_is_asked_for_the_whole_address(monkeypatch):
    asked = []

    async def proxy(scope, receive, send):
        asked.append(dict(scope["headers"])[b"host"])
        await Response("[]")(scope, receive, send)

    with running(proxy) as url:
        monkeypatch.setattr(transport, "is_loopback", lambda _: False)
        monkeypatch.setattr("requests.utils.get_environ_proxies", lambda _: {"http": url})
        assert Transport(10, None, None).request("GET", "http://127.0.0.1:1/data", {}).json == []
    assert asked == [b"127.0.0.1:1"]


def test_a_ca_bundle_is_trusted_and_nothing_else(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test"
    request += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(
        [*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)

    def greet(peer):
        peer.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n[]")

    with raw_server(greet, lambda each: context.wrap_socket(each, server_side=True)) as port:
        url = f"https://127.0.0.1:{port}/"
        assert Transport(10, str(certificate), None).request("GET", url, {}).json == []
        with pytest.raises(EndpointError, match="--ca-bundle"):
            Transport(10, None, None).request("GET", url, {})
        for variable in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE", "SSL_CERT_FILE"):
            monkeypatch.delenv(variable, raising=False)
        for variable in ("REQUESTS_CA_BUNDLE", "SSL_CERT_FILE"):
            with monkeypatch.context() as environment:
                environment.setenv(variable, str(certificate))
                assert Transport(10, None, None).request("GET", url, {}).json == []

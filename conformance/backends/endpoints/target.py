"""Where a service is, and how to reach it."""

import ipaddress
from dataclasses import dataclass
from urllib.parse import urlsplit

from conformance.verdict.results import CannotJudge


@dataclass(frozen=True)
class Target:
    url: str
    read_url: str | None = None
    login_url: str | None = None
    prefix: str = ""  # goes before the path of every route
    ca_bundle: str | None = None
    timeout: float = 30.0

    def __post_init__(self) -> None:
        given = {"--url": self.url, "--read-url": self.read_url, "--login-url": self.login_url}
        for option, url in given.items():
            if url is not None and (fault := _fault(url)):
                # The URL is not quoted: it may hold a password.
                raise CannotJudge(f"{option} {fault}")

    def route(self, base: str | None, path: str) -> str:
        parts = (base or self.url).rstrip("/"), self.prefix.strip("/"), path.lstrip("/")
        return "/".join(part for part in parts if part)


def is_loopback(url: str) -> bool:
    return is_loopback_host(urlsplit(url).hostname or "")


def is_loopback_host(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _fault(url: str) -> str | None:
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        (parts.hostname or "").encode("idna")
    except ValueError:
        usable = False
    if not usable or not url.isprintable() or " " in url:
        return "must look like http://127.0.0.1:8009"
    if "@" in parts.netloc or parts.query or parts.fragment:
        return "must hold no login, query or fragment; credentials come from the environment"
    return None

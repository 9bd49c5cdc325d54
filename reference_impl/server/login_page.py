"""The form that asks for a name and a password."""

from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from starlette.responses import HTMLResponse

if TYPE_CHECKING:
    from jinja2 import Template

REFUSED = "That name and password are not an account of this server."

_HEADERS = {
    "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:; "
    "frame-ancestors 'none'",
    "cache-control": "no-store",
}


def login_page(purpose: str, action: str, name: str = "", *, refused: bool = False) -> HTMLResponse:
    text = _template().render(text=purpose, action=action, name=name, problem=refused and REFUSED)
    return HTMLResponse(text, 401 if refused else 200, _HEADERS)


def notice_page(status: int, text: str) -> HTMLResponse:
    return HTMLResponse(_template().render(text=text), status, _HEADERS)


@cache
def _template() -> "Template":
    from jinja2 import Template

    text = (files("reference_impl.server") / "login.html.j2").read_text(encoding="utf-8")
    template: Template = Template(text, autoescape=True)
    return template

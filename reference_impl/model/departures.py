"""The named departures, and the schemas that result from them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any, TypeVar

from reference_impl.model.definitions import documented, patched

F = TypeVar("F", bound=Callable[..., Any])

IN_CODE: set[str] = set()  # a test holds this and the YAML to each other


@dataclass(frozen=True)
class Departure:
    id: str
    documented: str
    deployed: str
    schema: dict[str, Any] = field(default_factory=dict)  # a merge patch on the definitions

    @property
    def api(self) -> str:
        return self.id.partition(".")[0]


@cache
def _listed_in(folder: str) -> tuple[Departure, ...]:
    import yaml

    text = (files("reference_impl") / folder / "departures.yaml").read_bytes()
    entries = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return tuple(Departure(**entry) for entry in entries)


def departures() -> tuple[Departure, ...]:
    listed = (each for folder in ("jellyfish", "platform", "model") for each in _listed_in(folder))
    return tuple(sorted(listed, key=lambda each: each.api))


def departs(*ids: str) -> Callable[[F], F]:
    """Marks the method that carries out these departures."""
    IN_CODE.update(ids)
    return lambda method: method


def definitions(form: str) -> dict[str, Any]:
    """Output may have come by either API: it gets jellyfish's laxer rules, and what is its own."""
    result = documented()
    for departure in _listed_in("model"):
        if departure.api == ("platform" if form == "platform" else "jellyfish"):
            result = patched(result, departure.schema)
        else:
            own = {k: v for k, v in departure.schema.items() if k.startswith("client.")}
            result = patched(result, own)
    return result

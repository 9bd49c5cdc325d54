"""The two sets of rules. This table is the only place that tells them apart."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from reference_impl.jellyfish.deployed import DeployedIngestion
from reference_impl.jellyfish.documented import Ingestion
from reference_impl.model import definitions, departures
from reference_impl.model.deployed.jellyfish import DeployedJellyfishModel
from reference_impl.model.deployed.platform import DeployedPlatformModel
from reference_impl.model.kinds import Model
from reference_impl.platform.deployed import DeployedPlatform
from reference_impl.platform.documented import Platform
from reference_impl.reading.deployed import DeployedReader
from reference_impl.reading.documented import Reader


@dataclass(frozen=True)
class Rules:
    definitions: Callable[[str], dict[str, Any]]  # for a form
    models: dict[str, type[Model]]  # by form, where the plain one will not do
    ingestion: type[Ingestion]
    platform: type[Platform]
    reader: type[Reader]


_RULES = {
    "documented": Rules(lambda _: definitions.documented(), {}, Ingestion, Platform, Reader),
    "deployed": Rules(
        departures.definitions,
        {"jellyfish": DeployedJellyfishModel, "platform": DeployedPlatformModel},
        DeployedIngestion,
        DeployedPlatform,
        DeployedReader,
    ),
}


def rules_named(name: str) -> Rules:
    if name not in _RULES:
        raise ValueError(f"rules must be {' or '.join(_RULES)}, not {name!r}")
    return _RULES[name]


@cache
def model_for(form: str, rules: str) -> Model:
    if form not in definitions.FORMS:
        raise ValueError(f"form must be one of {', '.join(definitions.FORMS)}, not {form!r}")
    chosen = rules_named(rules)
    return chosen.models.get(form, Model)(chosen.definitions(form), form)

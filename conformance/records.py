"""The words that every part of the package shares."""

from typing import Any, Literal

Record = dict[str, Any]
Api = Literal["jellyfish", "platform"]
Rules = Literal["documented", "deployed"]

APIS: tuple[Api, ...] = ("jellyfish", "platform")
RULES: tuple[Rules, ...] = ("documented", "deployed")

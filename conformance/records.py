"""The words that every part of the package shares."""

from typing import Any, Literal

Record = dict[str, Any]
Api = Literal["jellyfish", "platform"]
Rules = Literal["documented", "deployed"]
Form = Literal["jellyfish", "platform", "stored"]
Scope = Literal["core", "full"]  # basals and device events, or every type of record

APIS: tuple[Api, ...] = ("jellyfish", "platform")
RULES: tuple[Rules, ...] = ("documented", "deployed")
FORMS: tuple[Form, ...] = ("jellyfish", "platform", "stored")
SCOPES: tuple[Scope, ...] = ("core", "full")

# Fields that say how a record was stored, and nothing about the pump.
BOOKKEEPING = frozenset(
    """archivedDatasetId archivedTime byUser createdTime createdUserId deduplicator guid id
    modifiedTime modifiedUserId provenance revision uploadId""".split()  # noqa: SIM905
)
# These say something about the pump, so a server that adds one has changed the record.
MEANINGFUL = frozenset(
    """alarmType annotations associations change clockDriftOffset conversionOffset deletedTime
    deletedUserId deliveryType deviceId deviceTime duration expectedDuration from history
    inputUnits insulinFormulation location method notes origin payload percent previous
    primeTarget rate reason scheduleName source status subType suppressed tags time timezone
    timezoneOffset to type units value volume""".split()  # noqa: SIM905
)


def is_bookkeeping(name: str) -> bool:
    return name in BOOKKEEPING or name.startswith("_")

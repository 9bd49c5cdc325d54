"""A case: uploads in turn, each with the ways it may end."""

from dataclasses import dataclass
from typing import Any

from conformance.backends.endpoints.endpoint import Answer
from conformance.records import Api, Record

# Inside any string these stand for ids that are fresh on each run of a case.
DEVICE = "$device"
UPLOAD = "$upload"


@dataclass(frozen=True)
class Ending:
    """One allowed outcome of a step.

    `stored` is everything that the case's devices then hold; `None` means the same as before
    the step. A value in it may be a pattern:

        {"$id": name}       an opaque id: equal names are equal ids, different names are not.
                            In a later step's `send`, it is replaced by that id.
        {"$optional": v}    absent, or v
        {"$one_of": [...]}  any of these
        {"$any": true}      anything, but present
        {"$near": [n, d]}   a number within d of n
    """

    answer: Answer
    stored: tuple[Record, ...] | None = None
    pointer: str | None = None  # some error must point here, or inside this place
    duplicates: tuple[int, ...] | None = None
    warns: tuple[str, ...] = ()  # tolerated, but it breaks these `should` requirements


@dataclass(frozen=True)
class Step:
    send: tuple[Any, ...]
    endings: tuple[Ending, ...]  # the first is what the pages intend
    requirements: tuple[str, ...] = ()  # what any other ending breaks; by default, the case's


@dataclass(frozen=True)
class Case:
    """A case on one API. Its records are complete: nothing more is filled in."""

    name: str
    api: Api
    title: str
    requirements: tuple[str, ...]
    steps: tuple[Step, ...]
    file: str | None = None  # the user's file that it came from
    errata: tuple[str, ...] = ()

    @property
    def id(self) -> str:
        return f"{self.api}/{self.name}"

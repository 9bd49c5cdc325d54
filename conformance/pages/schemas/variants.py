"""A published schema with its `$ref`s, `allOf`s and choices multiplied out."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from conformance.pages.schemas.dialects import keywords_of
from conformance.pages.schemas.documents import Node
from conformance.pages.schemas.library import (
    MAX_CHAIN,
    Library,
    Unfollowed,
    is_reference,
    too_long_a_chain,
)

MAX_VARIANTS = 1000  # of one schema
MAX_PARTS = 1000  # of one variant


class TooManyVariants(Exception):
    pass


class Variant:
    """One way to meet a schema: by meeting all of these parts."""

    def __init__(self, parts: Iterable[Node], is_whole: bool = True) -> None:
        self.parts = list({id(part.value): part for part in parts}.values())
        self.is_whole = is_whole  # False if a `$ref` could not be followed
        if len(self.parts) > MAX_PARTS:
            raise TooManyVariants

    @cached_property
    def _keywords(self) -> list[dict[str, Any]]:
        return [keywords_of(part) for part in self.parts]

    def stating(self, keyword: str) -> Iterator[tuple[Node, Any]]:
        for part, keywords in zip(self.parts, self._keywords, strict=True):
            if keyword in keywords:
                yield part, keywords[keyword]

    @cached_property
    def fields(self) -> dict[str, list[Node]]:
        fields: dict[str, list[Node]] = {}
        for part, _ in self.stating("properties"):
            for field in part.members_of("properties"):
                fields.setdefault(str(field.path[-1]), []).append(field)
        return fields

    @cached_property
    def required(self) -> dict[str, Node]:
        listed = (part.members_of("required") for part, _ in self.stating("required"))
        return {name.value: name for names in listed for name in names}

    @cached_property
    def others(self) -> list[Node]:
        keywords = "items", "additionalProperties"
        return [p[k] for k in keywords for p, value in self.stating(k) if isinstance(value, dict)]

    @cached_property
    def enums(self) -> list[tuple[Node, list[Any]]]:
        """The narrowest first."""
        found = [(part["enum"], values) for part, values in self.stating("enum")]
        found += ((part["const"], [value]) for part, value in self.stating("const"))
        return sorted(found, key=lambda each: len(each[1]))


class Variants:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._known: dict[int, list[Variant] | None] = {}

    def of(self, schemas: Iterable[Node], chain: int = 0) -> list[Variant]:
        return _product(self._of_one(schema, chain) for schema in schemas)

    def choices(self, variant: Variant, field: str) -> list[Any] | None:
        each = self.of(variant.fields.get(field, []))
        if not all(variant.enums for variant in each):
            return None
        return [value for variant in each for value in variant.enums[0][1]]

    def _of_one(self, schema: Node, chain: int) -> list[Variant]:
        if not isinstance(schema.value, dict):
            return [Variant([])]
        if (key := id(schema.value)) not in self._known:
            self._known[key] = [Variant([])]  # what it adds to itself, if it holds itself
            try:
                self._known[key] = _product(self._factors(schema, chain))
            except TooManyVariants:
                self._known[key] = None
        if (variants := self._known[key]) is None:
            raise TooManyVariants
        return variants

    def _factors(self, schema: Node, chain: int) -> Iterator[list[Variant]]:
        if is_reference(schema):
            if chain == MAX_CHAIN:
                raise too_long_a_chain(schema)
            try:
                yield self._of_one(self._library.target(schema), chain + 1)
            except Unfollowed:
                yield [Variant([], is_whole=False)]
        yield self.of(schema.members_of("allOf"), chain)
        for keyword in ("oneOf", "anyOf"):
            branches: list[Variant] = []
            for branch in schema.members_of(keyword):
                branches += self._of_one(branch, chain)
                if len(branches) > MAX_VARIANTS:
                    raise TooManyVariants
            yield branches or [Variant([])]
        yield [Variant([schema])]


def _product(factors: Iterable[list[Variant]]) -> list[Variant]:
    product = [Variant([])]
    for factor in factors:
        if len(product) * len(factor) > MAX_VARIANTS:
            raise TooManyVariants
        if len(product) == 1 and not product[0].parts and product[0].is_whole:
            product = factor
        else:
            product = [
                Variant([*one.parts, *two.parts], one.is_whole and two.is_whole)
                for one in product
                for two in factor
            ]
    return product

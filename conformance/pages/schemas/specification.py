"""Judges a set of OpenAPI and JSON Schema files, which may refer to each other."""

from collections.abc import Iterator

from conformance.pages.schemas.comparison import Comparison
from conformance.pages.schemas.dialects import quick_test
from conformance.pages.schemas.documents import Node
from conformance.pages.schemas.keywords import (
    faulty_keywords,
    faulty_media_type,
    misspelt_requirements,
)
from conformance.pages.schemas.library import Broken, Library
from conformance.pages.schemas.samples import check_sample
from conformance.pages.schemas.validation import Validation
from conformance.pages.schemas.variants import MAX_VARIANTS, TooManyVariants, Variants
from conformance.pages.schemas.walk import DeadEnd, Found, MediaType, Sample, Schema, Walk
from conformance.verdict.results import Location, Result
from scenarios.textfile import InputError


class Specification:
    def __init__(self, library: Library) -> None:
        self.library = library
        self.walk = Walk(self.library)
        self.examples = 0
        self._said: set[tuple[Location | None, str]] = set()
        self._variants = Variants(self.library)
        self._validation = Validation(self.library)
        self.comparison = Comparison(self._variants)

    def check(self, root: Node) -> Iterator[Result]:
        """A file is left at its first refusal, so that a limit is not met again and again."""
        for found in self.walk.from_root(root):
            file = found.file if isinstance(found, InputError) else found.node.document.file
            if file in self.walk.files_given_up:
                continue
            try:
                yield from self._check(found)
            except RecursionError:
                self.walk.files_given_up.add(file)
                yield refusal(InputError(file, "its schemas nest too deeply"))
            except InputError as error:
                self.walk.files_given_up |= {file, error.file}
                yield refusal(error)

    def _check(self, found: Found) -> Iterator[Result]:
        if isinstance(found, InputError):
            raise found
        if isinstance(found, Sample):
            results = list(check_sample(found, self._validation, self._variants))
            self.examples += all(result.outcome != "skip" for result in results)
            yield from results
        elif isinstance(found, MediaType):
            yield from faulty_media_type(found.node)
        elif isinstance(found, DeadEnd):
            yield _dead_end(found)
        else:
            yield from self._check_schema(found)

    def _check_schema(self, schema: Schema) -> Iterator[Result]:
        node = schema.node
        yield from faulty_keywords(node)
        if isinstance(pattern := node.get("pattern"), str) and not quick_test("pattern", pattern):
            message = "a pattern that could not be compiled"
            yield Result("schema", "skip", message=message, location=node.at("pattern"))
        for keyword in ("$dynamicRef", "$recursiveRef"):
            if keyword in node:
                yield Result("schema", "skip", message=f"a {keyword}", location=node.at(keyword))
        try:
            if not schema.is_part:
                self.comparison.take(node)
                if "required" in node or "allOf" in node:
                    yield from self._once(misspelt_requirements(self._variants.of([node])))
        except TooManyVariants:
            message = f"it multiplies out to over the limit of {MAX_VARIANTS:,} variants or parts"
            yield Result("schema", "skip", message=message, location=node.at())

    def _once(self, results: Iterator[Result]) -> Iterator[Result]:
        """A shared part is met again in each schema that includes it."""
        for result in results:
            if (result.location, result.message) not in self._said:
                self._said.add((result.location, result.message))
                yield result


def refusal(error: InputError) -> Result:
    return Result("read", "error", message=str(error), location=Location(error.file, error.line))


def _dead_end(found: DeadEnd) -> Result:
    place = found.node.at("$ref")
    if isinstance(found.why, Broken):
        message = f"the $ref {found.node.value['$ref']:.200} {found.why}"
        return Result("schema/ref", "fail", ("schema.readable",), message, place)
    return Result("schema", "skip", message=f"a $ref that {found.why}", location=place)

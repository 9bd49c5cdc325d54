"""Mutants of a Python file: mutmut's operators, and two of our own that leave something out."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import libcst as cst
from libcst.metadata import MetadataWrapper, ParentNodeProvider, PositionProvider
from mutmut.mutation.mutators import mutation_operators

from benchmarks.mutants.engine import Mutant

# These mostly put None where it can only crash, which would flatter the score.
_UNUSED = ("operator_assignment", "operator_arg_removal", "operator_lambda")
_NOT_RUN = (cst.Annotation, cst.Decorator, cst.Import, cst.ImportFrom)


def code_mutants(file: Path) -> list[Mutant]:
    wrapper = MetadataWrapper(cst.parse_module(file.read_text(encoding="utf-8")))
    module = wrapper.module
    positions, parents = wrapper.resolve(PositionProvider), wrapper.resolve(ParentNodeProvider)

    def shown(node: cst.CSTNode) -> str:
        return " ".join(module.code_for_node(node).split())

    def replaced(node: cst.CSTNode, new: cst.CSTNode) -> str:
        return cst.ensure_type(module.deep_replace(node, new), cst.Module).code

    mutants = []
    for node, position in positions.items():
        lineage = [node]
        while lineage[-1] in parents:
            lineage.append(parents[lineage[-1]])
        if any(isinstance(each, _NOT_RUN) or _is_docstring(each) for each in lineage):
            continue
        lines = range(0)
        if any(_is_function_body(each, parents.get(each)) for each in lineage):
            span = positions[next(each for each in lineage if isinstance(each, cst.BaseStatement))]
            lines = range(span.start.line, span.end.line + 1)
        changes = list(_changes(node, parents.get(node), bool(lines)))
        for new in changes:
            place = f"{position.start.line}:{position.start.column + 1}"
            change = _difference(shown(node), shown(new))
            mutants.append(Mutant(file, place, change, partial(replaced, node, new), lines))
    return mutants


def _is_docstring(node: cst.CSTNode) -> bool:
    return isinstance(node, cst.Expr) and isinstance(node.value, cst.SimpleString)


def _is_function_body(node: cst.CSTNode, parent: cst.CSTNode | None) -> bool:
    return isinstance(parent, cst.FunctionDef) and parent.body is node


def _changes(
    node: cst.CSTNode, parent: cst.CSTNode | None, in_function: bool
) -> Iterator[cst.CSTNode]:
    for node_type, operator in mutation_operators:
        if operator.__name__ not in _UNUSED and isinstance(node, node_type):
            # One misspelling of a string says as much as three.
            yield from islice(operator(node), 1 if isinstance(node, cst.BaseString) else None)
    if in_function and _has_effect(node):
        yield cst.Pass()
    if isinstance(parent, cst.If | cst.CompIf) and parent.test is node:
        yield cst.Name("False" if isinstance(parent, cst.If) else "True")


def _has_effect(node: cst.CSTNode) -> bool:
    """Whether it is a statement that does more than give a value a name."""
    if isinstance(node, cst.Assign):
        return all(isinstance(each.target, cst.Attribute | cst.Subscript) for each in node.targets)
    return isinstance(node, cst.Expr | cst.AugAssign | cst.Del | cst.Raise)


def _difference(before: str, after: str, width: int = 70) -> str:
    same = next((n for n, (a, b) in enumerate(zip(before, after, strict=False)) if a != b), 0)
    start = max(0, same - width // 2) if len(before) > width else 0
    return f"{before[start : start + width]} -> {after[start : start + width]}"

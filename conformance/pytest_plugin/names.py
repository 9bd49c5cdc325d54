"""Whose `conformance`, `reference_impl`, `scenarios` and `simulator` a project's tests import."""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

HOME = Path(__file__).resolve().parents[2]  # the folder that holds our packages
PACKAGES = ("conformance", "reference_impl", "scenarios", "simulator")


def project_uses_ours() -> bool:
    """Whether it imports our packages itself, and has none of its own in their way."""
    return _one_of_ours_is_imported() and all(_is_ours(_spec_of(name)) for name in PACKAGES)


def give_way_to_the_project() -> None:
    if not any(isinstance(finder, _TheirsFirst) for finder in sys.meta_path):
        sys.meta_path.insert(sys.meta_path.index(PathFinder), _TheirsFirst())


class _TheirsFirst:
    """Being last on `sys.path` is not enough: Python would still prefer our package to a folder
    without `__init__.py`, and to an editable install that has a finder of its own."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in PACKAGES or _one_of_ours_is_imported():  # which needs the others
            return None
        spec = PathFinder.find_spec(name, [entry for entry in sys.path if not _is_home(entry)])
        if spec and (spec.origin or _holds_python(spec)):
            return spec
        later = sys.meta_path[sys.meta_path.index(PathFinder) + 1 :]
        return next(filter(None, (finder.find_spec(name, None) for finder in later)), None)


def _one_of_ours_is_imported() -> bool:
    return any(name in sys.modules and _is_ours(_spec_of(name)) for name in PACKAGES)


def _spec_of(name: str) -> ModuleSpec | None:
    return getattr(sys.modules[name], "__spec__", None) if name in sys.modules else find_spec(name)


def _is_ours(spec: ModuleSpec | None) -> bool:
    return bool(spec and spec.origin and _is_home(Path(spec.origin).parent.parent))


def _is_home(folder: str | Path) -> bool:
    """A checkout and an installed copy may both be on the path."""
    return Path(folder, Path(__file__).resolve().relative_to(HOME)).is_file()


def _holds_python(spec: ModuleSpec) -> bool:
    """A folder of scenario files is no package."""
    return any(any(Path(each).rglob("*.py")) for each in spec.submodule_search_locations or ())

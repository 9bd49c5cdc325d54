"""Changes the values at a path through a record."""

from collections.abc import Callable, Sequence
from typing import Any


def change_at(holder: Any, path: Sequence[str], change: Callable[[Any], Any]) -> None:
    """In place, wherever the path leads to something. `*` is every item or member."""
    step, rest = path[0], path[1:]
    keys: Any
    if isinstance(holder, dict):
        keys = holder if step == "*" else (step,) if step in holder else ()
    else:
        keys = range(len(holder)) if step == "*" and isinstance(holder, list) else ()
    for key in keys:
        if rest:
            change_at(holder[key], rest, change)
        else:
            holder[key] = change(holder[key])

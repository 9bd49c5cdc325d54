"""Changes the values at a path through a record."""

from collections.abc import Callable, Sequence
from typing import Any


def change_at(holder: Any, path: Sequence[str], change: Callable[[Any], Any]) -> None:
    """In place, wherever the path leads to something. `*` is every item or member.

    A member that is changed to None is removed.
    """
    step, rest = path[0], path[1:]
    keys: Any
    if isinstance(holder, dict):
        keys = list(holder) if step == "*" else (step,) if step in holder else ()
    else:
        keys = range(len(holder)) if step == "*" and isinstance(holder, list) else ()
    for key in keys:
        if rest:
            change_at(holder[key], rest, change)
        elif holder[key] is None:
            continue
        elif (changed := change(holder[key])) is None:
            del holder[key]
        else:
            holder[key] = changed

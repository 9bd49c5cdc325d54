"""Takes records out of a failing series one by one.

Hypothesis shrinks the history, but cannot leave out what a pump must have done.
"""

from collections.abc import Callable, Iterator

from conformance.backends.fuzz.recording import Batches


def smallest(batches: Batches, still_fails: Callable[[Batches], bool]) -> Batches:
    while smaller := next(filter(still_fails, _smaller(batches)), None):
        batches = smaller
    return batches


def _smaller(batches: Batches) -> Iterator[Batches]:
    records = list({id(record): None for batch in batches for record in batch})
    size = max(len(records) // 2, 1)
    while size:  # a record goes from every upload that it is in; many at once, at first
        for start in range(0, len(records), size):
            gone = set(records[start : start + size])
            kept = ([record for record in batch if id(record) not in gone] for batch in batches)
            if rest := [batch for batch in kept if batch]:
                yield rest
        size //= 2
    for n, batch in enumerate(batches):
        before, after = batches[:n], batches[n + 1 :]
        if before or after:
            yield before + after
        if len(batch) > 1:
            yield from ([*before, batch[:m] + batch[m + 1 :], *after] for m in range(len(batch)))
        if after and {*map(id, batch)}.isdisjoint(map(id, after[0])):
            yield [*before, batch + after[0], *after[1:]]

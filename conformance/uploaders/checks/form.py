"""Which form a file is in."""

from collections import Counter
from collections.abc import Iterable

from conformance.records import Form, Record


def detect(sample: Iterable[Record]) -> Form:
    """By the weight of evidence, so that one stray field is a finding and not a change of form."""
    seen = Counter[str]()
    for record in sample:
        is_status = record.get("subType") == "status"
        if record.get("type") not in ("basal", "deviceEvent"):
            continue
        seen["all"] += 1
        seen["stored"] += "id" in record or "_active" in record
        seen["upload ids"] += "uploadId" in record
        if is_status and record.get("status") == "resumed":
            seen["tuples"] += 1 + ("previous" in record)
        elif is_status:
            reason = record.get("reason")
            is_whole = isinstance(reason, dict) and "resumed" in reason
            seen["whole statuses" if is_whole else "halves"] += 1
        elif record["type"] == "basal":
            seen["chained" if "previous" in record else "unchained"] += 1
    if 2 * seen["stored"] > seen["all"]:
        return "stored"
    if seen["chained"] > max(seen["unchained"] - 1, 0):
        return "jellyfish"
    in_parts = seen["tuples"] + seen["halves"] > 2 * seen["whole statuses"]
    return "jellyfish" if in_parts and 2 * seen["upload ids"] > seen["all"] else "platform"

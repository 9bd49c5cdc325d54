"""Words for a reply that is not as its case expects."""

from conformance.backends.cases.case import Action, Ending, Step
from conformance.backends.endpoints.bodies import faults_in
from conformance.backends.endpoints.endpoint import Answer, Reply

_REQUESTS: dict[Action, str] = {
    "send": "the upload",
    "add": "adding to the data set",
    "together": "one of the simultaneous uploads",
    "create": "creating the data set",
    "close": "closing the data set",
    "delete": "deleting the data set",
    "delete_records": "deleting records",
    "read": "the read",
    "list": "listing data sets",
    "get": "getting the data set",
    "read_again": "the last read",
}
_ANSWERS: dict[Answer, str] = {
    "accepted": "accepted",
    "rejected": "rejected",
    "crashed": "met with an internal error",
    "unauthenticated": "refused as unauthenticated",
    "forbidden": "refused as forbidden",
    "not-found": "refused as not found",
    "conflict": "refused as a conflict",
    "too-large": "refused as too large",
    "unsupported": "refused as unsupported",
}
_CALLERS = {
    "no-token": " with no token",
    "wrong-token": " with a made-up token",
    "altered-token": " with an altered token",
    "other": " by the second account",
}


def what_happened(step: Step, reply: Reply) -> str:
    return f"{_REQUESTS[step.action]}{_CALLERS.get(step.caller, '')} was {_ANSWERS[reply.answer]}"


def symptom_of_answer(step: Step, ending: Ending, reply: Reply) -> str:
    if reply.answer == ending.answer:
        return ""
    if reply.answer == "crashed" and step.is_plain_upload:
        return "the service answered with an internal error"
    return f"{what_happened(step, reply)}, but should have been {_ANSWERS[ending.answer]}"


def symptom_of_details(ending: Ending, reply: Reply) -> str:
    pointers, duplicates = reply.pointers, reply.duplicates
    if ending.pointer is not None and pointers is not None:  # noqa: SIM102
        if not any(f"{pointer}/".startswith(f"{ending.pointer}/") for pointer in pointers):
            return f"no error points at {ending.pointer}"
    if ending.duplicates is not None and duplicates is not None:  # noqa: SIM102
        if sorted(map(str, duplicates)) != sorted(map(str, ending.duplicates)):
            return f"the reply should list the duplicates {list(ending.duplicates)}"
    if ending.exact_reply and reply.status and not _is_as_pinned(ending.exact_reply, reply):
        return f"the reply should be {ending.exact_reply}, not {gist_of(reply)}"
    return ""


def _is_as_pinned(gist: str, reply: Reply) -> bool:
    """Where the reference names no fault, as on a bad token, only the status is held to."""
    return gist in (gist_of(reply), f"HTTP {reply.status}")


def gist_of(reply: Reply) -> str:
    faults = faults_in(reply.body) if reply.answer != "accepted" else []
    return f"HTTP {reply.status}" + (f" ({', '.join(faults)})" if faults else "")

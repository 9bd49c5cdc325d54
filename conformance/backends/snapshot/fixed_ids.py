"""The ids that a service gives to the very same records, run after run.

Every other upload has a fresh device id, so an id that is hashed from it shows nothing.
"""

from collections import defaultdict
from dataclasses import replace

from conformance.backends.cases.case import Ending, Step
from conformance.backends.endpoints.endpoint import Endpoint
from conformance.backends.endpoints.in_process import InProcessEndpoint
from conformance.backends.endpoints.routes import NotCovered
from conformance.backends.runner.attempt import Attempt
from conformance.backends.runner.placeholders import DEVICE_MARK, UPLOAD_MARK, Placeholders
from conformance.backends.runner.runner import Runner, await_store
from conformance.backends.runner.scheduler import finish
from conformance.backends.snapshot.transcript import Facts, Transcript
from reference_impl import Service

NOT_FIXED = "not known to be the same on every run"


def fixed_ids(runner: Runner, step: Step, saved: Facts) -> Facts:
    """Ids count as fixed if a second account gets them too.

    Without one, they count if they are Tidepool's own hashes, or were found to be fixed before.
    """
    own = _ids(runner.endpoint, step, runner.settle)
    (first, *_) = step.endings
    by_other = (Ending("accepted", stored_by_other=first.stored, any_store=True),)
    try:
        again = replace(step, caller="other", account="other", endings=by_other)
        witnesses = [_ids(runner.endpoint, again, runner.settle)]
    except NotCovered:
        tidepool = InProcessEndpoint(Service(rules="deployed"), runner.endpoint.api)
        witnesses = [saved, _ids(tidepool, step, 0.0)]
    return {
        label: id if any(each.get(label) == id for each in witnesses) else NOT_FIXED
        for label, id in own.items()
    }


def _ids(endpoint: Endpoint, step: Step, settle: float) -> Facts:
    attempt = Attempt(endpoint, Placeholders(f"{DEVICE_MARK}snapshot", f"{UPLOAD_MARK}00000000"))
    attempt.send(step)
    stored, _ = finish(await_store(attempt, step, settle, last=False))
    sent = {Transcript(attempt).label(record) for record in attempt.footprint.sent}
    found = defaultdict(list)
    for record in attempt.stored_by_other if step.involves_other else stored:
        if (label := Transcript(attempt).label(record)) in sent:
            found[label].append(str(record.get("id")))
    return {label: " | ".join(sorted(ids)) for label, ids in sorted(found.items())}

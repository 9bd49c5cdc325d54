"""Expectations taken from the reference, for where no page says what happens."""

import json
from dataclasses import replace

from conformance.backends.cases.case import DEVICE, UPLOAD, Case, Ending, Step
from conformance.backends.comparison.compare import as_expected
from conformance.backends.endpoints.in_process import InProcessEndpoint
from conformance.backends.runner.attempt import KEPT_AS_SENT, Attempt
from conformance.records import Api, Rules
from reference_impl import Service


class Oracle:
    """Plays steps on a reference of its own, and says how each ended."""

    def __init__(self, api: Api, rules: Rules) -> None:
        self._attempt = Attempt(InProcessEndpoint(Service(rules=rules), api))
        self._keep = KEPT_AS_SENT[api]

    def play(self, step: Step) -> Step:
        """The step as written if the reference meets it, or else with the reference's ending."""
        attempt = self._attempt
        reply = attempt.send(step)
        stored = attempt.read()
        # A step with no endings yet is held to a blank one, only to learn the names of ids.
        judgement = attempt.judge(
            replace(step, endings=step.endings or (Ending("crashed"),)), stored
        )
        attempt.settle_on(stored, judgement.comparison)
        if step.endings and not judgement.symptom and not judgement.ending.warns:
            return step
        # Names by position, so that the same steps always give the same expectation.
        names = {r["id"]: f"record-{n}" for n, r in enumerate(stored, 1) if "id" in r}
        names |= {id: name for name, id in judgement.comparison.ids.items()}
        text = json.dumps(as_expected(stored, self._keep, names))
        expected = json.loads(text.replace(attempt.device, DEVICE).replace(attempt.upload, UPLOAD))
        pointer = reply.pointers[0] if reply.pointers else None
        ending = Ending(reply.answer, tuple(expected), pointer, reply.duplicates)
        return replace(step, endings=(ending,))


def as_deployed(case: Case) -> Case:
    """A case that Tidepool's code departs from, rewritten to expect the departure."""
    oracle = Oracle(case.api, "deployed")
    steps = tuple(replace(oracle.play(step), requirements=()) for step in case.steps)
    return replace(case, steps=steps, requirements=("service.as-deployed",))

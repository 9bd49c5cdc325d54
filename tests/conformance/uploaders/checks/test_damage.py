"""No damage to a record, in any form, stops the checks from reaching a verdict."""

import copy
import json
import random

import pytest

from conformance import check_records
from conformance.reports import json as json_report
from simulator import load_scenario, simulate

AWKWARD = [
    *(
        None,
        True,
        0,
        -1,
        0.5,
        1e300,
        -1e300,
        10**30,
        10**400,
        2**62,
        86_400_000,
        "",
        "x",
        [],
        {},
        [[]],
    ),
    *("0001-01-01T00:00:00Z", "9999-12-31T23:59:59Z", "2024-01-15T10:00:00", {"time": []}),
    *("basal", "bolus", "wizard", "upload", "status", "suspended", "resumed", "suspend", "temp"),
]
SCENARIOS = [
    "bolus-interrupted",
    "bolus-clock-change",
    "settings-changes",
    "overrides-tandem",
    "closed-loop-app",
]
FIELDS = [
    "origin",
    "annotations",
    "suppressed",
    "payload",
    "previous",
    "status",
    "bolus",
    "duration",
]


def damage(value, chance):
    while True:
        keys = list(value) if isinstance(value, dict) else range(len(value))
        if isinstance(value, dict) and chance.random() < 0.1:
            keys = FIELDS
        if not keys:
            return
        key = chance.choice(keys)
        inner = value.get(key) if isinstance(value, dict) else value[key]
        if isinstance(inner, dict | list) and chance.random() < 0.7:
            value = inner
        elif isinstance(value, dict) and chance.random() < 0.2:
            value.pop(key, None)
            return
        else:
            value[key] = copy.deepcopy(chance.choice(AWKWARD))
            return


@pytest.mark.parametrize("name", SCENARIOS)
def test_damaged_histories_get_a_verdict(name):
    history, chance = simulate(load_scenario(name)), random.Random(name)
    for _ in range(10):
        form = chance.choice(["platform", "stored", "jellyfish"][: 3 - ("app" in name)])
        kept = [r for r in history.records(form) if r["type"] != "cbg" or chance.random() < 0.02]
        records = json.loads(json.dumps(kept[:80] + chance.choices(kept[:80], k=8)))
        for record in chance.choices(records, k=30):
            damage(record, chance)
        report = check_records(records, form=form, rules=chance.choice(["documented", "deployed"]))
        assert (
            json.loads(json_report.render(report), parse_constant=pytest.fail)["verdict"] == "fail"
        )

import re

import jsonschema_rs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reference_impl import Service, schema_for, validate
from reference_impl.model.definitions import FORMS, documented, schema_files
from reference_impl.model.definitions import read_yaml as read_definitions
from reference_impl.rules import model_for
from scenarios.yamlfile import read_yaml
from simulator import load_scenario, simulate
from tests.helpers import ROOT, basal
from tests.reference_impl.model.test_deployed_types import RECORDED

HISTORIES = [
    simulate(load_scenario(name))
    for name in (
        "rewind-and-calibrate",
        "lgs-acknowledged",
        "omnipod-clock-change",
        "auto-mode-670g",
    )
]
SEEDS = [
    r
    for h in HISTORIES
    for form in ("jellyfish", "platform", "stored")
    for r in h.records(form)[:14]
]
FIELDS = sorted(
    {field for record in SEEDS for field in record} | {"annotations", "to", "tags", "origin"}
)
AWKWARD = st.sampled_from(
    [
        *(
            None,
            True,
            -1,
            0,
            0.5,
            20.0,
            20.01,
            604800001,
            2**63,
            10**30,
            1e300,
            "",
            "basal",
            "other",
        ),
        *("suspend", "status", "resumed", "mg/dL", "x" * 5000, [], {}, [{}], [1, 1], {"time": 1}),
        *(
            "2024-02-29T10:00:00Z",
            "2023-02-29T10:00:00Z",
            "2024-01-15T10:00:00Z\n",
            "2024-01-15T10:00:00",
        ),
        *("\u0662024-01-15T10:00:00Z", "0001-01-01T00:00:00+01:00", "9999-12-31T23:59:59-01:00"),
        *("0000-01-01T00:00:00Z", "2024-01-15T9:00:00,5Z", "2024-02-31T24:00:00Z"),
    ]
) | st.sampled_from(SEEDS)


@st.composite
def damaged_records(draw):
    def damage(record):
        record = dict(record)
        field = draw(st.sampled_from(list(record) or FIELDS) | st.sampled_from(FIELDS))
        if isinstance(record.get(field), dict) and draw(st.booleans()):
            record[field] = damage(record[field])
        elif draw(st.integers(0, 4)):
            record[field] = draw(AWKWARD)
        else:
            record.pop(field, None)
        return record

    return damage(draw(st.sampled_from(SEEDS)))


@settings(max_examples=200)
@given(damaged_records())
def test_the_validators_agree_on_damaged_histories(record):
    assert_the_validators_agree(record)


def test_the_validators_agree_on_every_type():
    for case in RECORDED["platform"][::9]:
        assert_the_validators_agree(case["record"])


def assert_the_validators_agree(record):
    for rules in ("documented", "deployed"):
        for form in FORMS[:3]:
            kind = model_for(form, rules).kind_of(record)
            assert kind.is_valid(record) == (not kind.explain(record)), record
    kind = model_for("platform", "documented").kind_of(record)
    assert kind.is_exact(record) == (kind.is_valid(record) and not kind.shape.strangers(record))


@settings(max_examples=200)
@given(st.lists(damaged_records() | st.sampled_from(SEEDS) | AWKWARD, min_size=1, max_size=3))
def test_no_body_breaks_a_service(body):
    for rules in ("documented", "deployed"):
        service = Service(rules)
        wanted = {"deduplicator": {"name": "org.tidepool.deduplicator.dataset.drop.hash"}}
        data_set = service.platform.create_data_set("u", wanted).body["data"]["id"]
        for _ in range(2):
            # Deployed jellyfish throws on some bodies, and the reference says so with a 500.
            allowed = (200, 400, 500) if rules == "deployed" else (200, 400)
            assert service.jellyfish.upload("u", body).status in allowed
            assert service.platform.add_data("u", data_set, body).status in (200, 400)
        service.platform.close_data_set("u", data_set)
        assert all("id" in record for record in service.read("u", startDate="0001-01-01T00:00:00Z"))


@pytest.mark.parametrize("value", [float("nan"), float("inf")])
def test_a_rate_is_finite(value):
    assert [problem.field for problem in validate(basal("10:00", rate=value), "platform")] == [
        "rate"
    ]


@pytest.mark.parametrize("rules", ["documented", "deployed"])
@pytest.mark.parametrize("form", FORMS)
def test_each_schema_is_a_json_schema_with_no_shorthand_left(form, rules):
    for kind in model_for(form, rules).kind_names:
        schema = schema_for(kind, form, rules)
        jsonschema_rs.meta.validate(schema)
        assert not re.search(r"x-(byUnits|units|exactlyIf|onlyIf|notWith|unchecked)", str(schema))


def test_each_name_is_defined_once_and_each_reference_and_kind_is_defined():
    names = [name for file in schema_files() for name in read_definitions(file)]
    assert len(names) == len(set(names))
    references = re.findall(r"'\$ref': (\[.*?\]|'.*?')", str(documented()))
    assert set(re.findall(r"[\w.]+", str(references))) <= set(names)
    assert set(model_for("client", "documented").kind_names) <= set(names)


@pytest.mark.parametrize("file", ["basal", "status"])
def test_the_printed_examples_meet_their_own_forms_and_no_other(file):
    printed = read_yaml(ROOT / f"scenarios/examples/{file}.yaml").data["records"]["printed"]
    suits = {"ingestion": ["jellyfish", "platform"], "client": FORMS[:3], "storage": FORMS[1:]}
    for name, record in printed.items():
        assert [form for form in FORMS if not validate(record, form)] == [
            *suits[name.partition("/")[2]]
        ]

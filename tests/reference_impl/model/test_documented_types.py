"""Boluses, glucose, settings and overrides under the documented rules."""

import pytest

from reference_impl import Service, schema_for, validate
from reference_impl.model.values import copy
from reference_impl.rules import model_for

COMMON = {
    "time": "2024-01-15T10:00:00.000Z",
    "deviceTime": "2024-01-15T10:00:00",
    "deviceId": "pump",
    "uploadId": "upid_0123456789ab",
}
NORMAL = COMMON | {"type": "bolus", "subType": "normal", "normal": 2}
SQUARE = COMMON | {"type": "bolus", "subType": "square", "extended": 3, "duration": 3600000}
DUAL = SQUARE | {"subType": "dual/square", "normal": 2}
CBG = COMMON | {"type": "cbg", "units": "mg/dL", "value": 180}
WIZARD = COMMON | {"type": "wizard", "units": "mg/dL", "bolus": NORMAL}
OVERRIDE = COMMON | {"type": "deviceEvent", "subType": "pumpSettingsOverride"}
SETTINGS = COMMON | {
    "type": "pumpSettings",
    "activeSchedule": "A",
    "basalSchedules": {"A": [{"start": 0, "rate": 1}]},
    "bgTarget": [{"start": 0, "low": 90, "high": 180}],
    "carbRatio": [{"start": 0, "amount": 10}],
    "insulinSensitivity": [{"start": 0, "amount": 45}],
    "units": {"bg": "mg/dL", "carb": "grams"},
}


def without(record, name):
    return {key: value for key, value in record.items() if key != name}


def rates(*starts, rate=1):
    return SETTINGS | {"basalSchedules": {"A": [{"start": s, "rate": rate} for s in starts]}}


def faults(record, form, rules="documented"):
    return [problem.field for problem in validate(record, form, rules)]


@pytest.mark.parametrize("form", ["jellyfish", "platform"])
@pytest.mark.parametrize(
    ("record", "fields"),
    [
        (NORMAL | {"normal": 100}, []),
        (NORMAL | {"normal": 100.05}, ["normal"]),
        (NORMAL | {"normal": 0, "expectedNormal": 2}, []),
        (NORMAL | {"expectedNormal": 1.9}, ["expectedNormal"]),
        (NORMAL | {"normal": 119, "expectedNormal": 5}, ["normal"]),
        (SQUARE | {"duration": 86400001}, ["duration"]),
        (DUAL | {"normal": 0}, []),
        (DUAL | {"expectedExtended": 2, "expectedDuration": 7200000}, ["expectedExtended"]),
        (without(CBG, "deviceTime"), []),
        (CBG | {"units": "mmol/L"}, ["value"]),
        (CBG | {"trendRate": 6, "trendRateUnits": "mmol/L/minute"}, ["trendRate"]),
        (CBG | {"trendRate": 6, "trendRateUnits": "mg/dL/minute"}, []),
        (WIZARD | {"bolus": without(NORMAL, "uploadId")}, []),
        (WIZARD | {"bolus": without(SQUARE, "duration")}, ["bolus.duration"]),
        (WIZARD | {"bgTarget": {"low": 120, "high": 100}}, ["bgTarget.high"]),
        (WIZARD | {"bgTarget": {"target": 100, "range": 101}}, ["bgTarget.range"]),
        (WIZARD | {"bgTarget": {"target": 100, "low": 90}}, ["bgTarget.low"]),
        (rates(0, 86399999, rate=20), []),
        (rates(0, rate=20.05), ["basalSchedules.A.0.rate"]),
        (rates(1000), ["basalSchedules.A.0.start"]),
        (rates(0, 5000, 5000), ["basalSchedules.A.2.start"]),
        (rates(0, 86400000), ["basalSchedules.A.1.start"]),
        (SETTINGS | {"carbRatios": {}}, ["carbRatios"]),
        (without(SETTINGS, "carbRatio"), [""]),
        (OVERRIDE | {"overrideType": "sleep"}, []),
        (OVERRIDE | {"overrideType": "preset"}, ["overridePreset"]),
        (OVERRIDE | {"overrideType": "sleep", "bgTarget": {"target": 6}}, ["units"]),
    ],
)
def test_both_apis_find_the_same_fault(record, fields, form):
    assert faults(record, form) == fields


@pytest.mark.parametrize(
    ("record", "on_jellyfish", "on_the_platform"),
    [
        (NORMAL | {"normal": 0}, [], ["expectedNormal"]),
        (SQUARE | {"expectedExtended": 4}, [], ["expectedDuration"]),
        (WIZARD | {"bolus": "an id"}, [], ["bolus"]),
        (SETTINGS | {"activeSchedule": "B"}, ["activeSchedule"], []),
        (SETTINGS | {"units": {"bg": "mg/dL", "carbs": "grams"}}, [], ["units.carb"]),
        (CBG | {"id": "3645b635-e97a-410b-b866-5ccc8cb98cbf"}, [], ["id"]),
        (CBG | {"payload": {"a": None}}, [], ["payload"]),
    ],
)
def test_where_the_apis_differ(record, on_jellyfish, on_the_platform):
    assert faults(record, "jellyfish") == on_jellyfish
    assert faults(record, "platform") == on_the_platform


def test_stored_glucose_is_in_mmol_but_settings_may_keep_their_label():
    assert faults(CBG | {"id": "a"}, "client") == ["units"]
    assert faults(CBG | {"id": "a", "units": "mmol/L", "value": 1000 / 18.01559}, "client") == []
    assert faults(SETTINGS | {"id": "a"}, "client") == []


def normalised(record, rules="documented"):
    model_for("platform", rules).normalise(record := copy(record))
    return record


def test_glucose_is_converted_wherever_it_is_and_nothing_else_is():
    assert normalised(SETTINGS) == SETTINGS | {
        "bgTarget": [{"start": 0, "low": 90 / 18.01559, "high": 180 / 18.01559}],
        "insulinSensitivity": [{"start": 0, "amount": 45 / 18.01559}],
        "units": {"bg": "mmol/L", "carb": "grams"},
    }
    assert normalised(normalised(CBG)) == CBG | {"units": "mmol/L", "value": 180 / 18.01559}


@pytest.mark.parametrize(
    ("record", "identity"),
    [
        (CBG, ["cbg", "mmol/L", "9.99135"]),
        (CBG | {"units": "mmol/l", "value": 10.0}, ["cbg", "mmol/L", "10"]),
        (CBG | {"units": "mmol/L", "value": 1e-7}, ["cbg", "mmol/L", "0.0000001"]),
        (DUAL, ["bolus", "dual/square"]),
        (SETTINGS, ["pumpSettings"]),
    ],
)
def test_identity_is_spelt_as_go_spells_it(record, identity):
    assert model_for("platform", "deployed").identity(normalised(record, "deployed")) == identity


def test_unknown_fields_are_found_in_lists_tables_and_inner_records():
    kind_of = model_for("platform", "documented").kind_of
    settings = SETTINGS | {"basalSchedules": {"A": [{"start": 0, "rate": 1, "end": 5}]}}
    wizard = WIZARD | {"bolus": NORMAL | {"extended": 1}}
    assert kind_of(settings).shape.strangers(settings) == [("basalSchedules", "A", 0, "end")]
    assert kind_of(wizard).shape.strangers(wizard) == [("bolus", "extended")]


def test_faults_in_different_places_have_different_symptoms():
    symptoms = model_for("platform", "documented").named("pumpSettings").symptoms
    assert symptoms(rates(5)) == symptoms(rates(7)) != symptoms(rates(0, 0))


@pytest.mark.parametrize("rules", ["documented", "deployed"])
def test_ingredients_are_checked_as_deep_as_a_body_may_go(rules):
    food = {"name": ""}
    for _ in range(48):
        food = {"ingredients": [food]}
    platform = Service(rules).platform
    wanted = {"deduplicator": {"name": "org.tidepool.deduplicator.none"}}
    data_set = platform.create_data_set("u", wanted).body["data"]["id"]
    reply = platform.add_data("u", data_set, [COMMON | {"type": "food"} | food])
    assert reply.body["source"]["pointer"] == "/0" + "/ingredients/0" * 48 + "/name"


def test_the_schema_of_an_unknown_kind_is_refused_with_the_choices():
    with pytest.raises(ValueError, match=r"bolus\.dual/square.*not 'bolus\.dual'"):
        schema_for("bolus.dual", "platform")

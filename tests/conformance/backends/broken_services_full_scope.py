"""Broken services for the requirements on boluses, wizard records, glucose and settings."""

from functools import partial

from tests.conformance.backends.broken_services import (
    CHOICE,
    MISSING,
    RANGE,
    as_float32,
    changes,
    drops,
    kind,
    overlooks,
    refuses,
    shows,
)
from tests.conformance.backends.services import Bent


def never_checks(name):
    return partial(Bent, overlooks=lambda problem: name in problem.field)


def leaves_in_mg(field):
    def rewrite(stored, sent):
        originals = {(r["type"], r["time"][:19]): r for r in sent}
        return [
            r | {field: originals[r["type"], r["time"][:19]][field]} if field in r else r
            for r in stored
        ]

    return shows(rewrite)


def with_boluses_twice(stored, _sent):
    return stored + [r | {"id": f"{r['id']}-again"} for r in stored if r["type"] == "bolus"]


def only_the_active_schedule(record):
    if schedules := record.get("basalSchedules"):
        active = record["activeSchedule"]
        record["basalSchedules"] = {active: schedules[active]}


def as_programmed(record):
    if "expectedNormal" in record:
        record["normal"] = record.pop("expectedNormal")


BROKEN_IN_FULL_SCOPE = [
    ("bolus.sub-type", "takes any bolus", overlooks("subType")),
    ("bolus.dose-required", "needs no extended dose", overlooks("extended", MISSING)),
    ("bolus.dose-type", "takes text as a dose", overlooks("normal", "type")),
    ("bolus.dose-range", "takes any dose", overlooks("normal", RANGE)),
    ("bolus.not-empty", "takes a bolus of nothing", overlooks("")),
    ("bolus.duration-required", "needs no duration", overlooks("duration", MISSING)),
    ("bolus.duration-type", "takes fractions", overlooks("duration", "type")),
    ("bolus.duration-range", "takes any duration", overlooks("duration", RANGE)),
    ("bolus.expected-not-below", "never compares doses", overlooks("expectedExtended", RANGE)),
    ("bolus.kept", "rounds to a tenth", changes("normal", lambda dose: round(dose, 1))),
    ("bolus.kept", "stores single precision", changes("extended", as_float32)),
    ("bolus.kept", "stops short of 100", refuses(lambda r: r.get("normal") == 100)),
    ("bolus.interruption-kept", "stores what was programmed", partial(Bent, after=as_programmed)),
    ("bolus.interruption-kept", "refuses a zero", refuses(lambda r: r.get("normal") == 0)),
    ("bolus.context", "drops it", drops("deliveryContext")),
    ("bolus.context", "takes any", overlooks("deliveryContext")),
    ("wizard.bolus-linked", "leaves a dangling id", changes("bolus", lambda _: "gone")),
    ("wizard.bolus-linked", "stores the dose twice", shows(with_boluses_twice)),
    ("wizard.bolus-by-id", "needs an object", refuses(lambda r: isinstance(r.get("bolus"), str))),
    ("wizard.bolus-shape", "embeds anything", overlooks("bolus")),
    ("wizard.field-types", "takes text as carbohydrates", overlooks("carbInput", "type")),
    ("wizard.ranges", "takes any recommendation", overlooks("recommended", RANGE)),
    ("wizard.kept", "takes zero for absent", drops("carbInput", only=lambda v: v == 0)),
    ("glucose.units", "takes any units", overlooks("units")),
    ("glucose.value", "takes HI as a value", overlooks("value", "type")),
    ("glucose.range", "takes any value", overlooks("value", RANGE)),
    ("glucose.converted", "divides by 18", changes("value", lambda v: v * 18.01559 / 18)),
    ("glucose.converted", "forgets a wizard's reading", leaves_in_mg("bgInput")),
    ("glucose.converted", "forgets targets", leaves_in_mg("bgTarget")),
    ("glucose.converted", "forgets named schedules", leaves_in_mg("insulinSensitivities")),
    ("glucose.unrounded", "keeps five decimals", changes("value", lambda v: round(v, 5))),
    ("glucose.kept", "keeps one decimal", changes("value", lambda v: round(v, 1))),
    ("glucose.target-order", "never compares them", overlooks("bgTarget")),
    ("cbg.device-time-optional", "needs it", refuses(lambda r: "deviceTime" not in r)),
    ("cbg.details-kept", "takes false for absent", drops("backfilled", only=lambda v: not v)),
    ("cbg.details-valid", "takes any trend", overlooks("trend", CHOICE)),
    ("smbg.sub-type", "takes any kind", overlooks("subType")),
    ("smbg.sub-type-kept", "drops it", drops("subType")),
    ("settings.active-schedule", "needs none", overlooks("activeSchedule")),
    ("settings.one-form", "takes both", overlooks("")),
    ("settings.segments", "needs no rate", never_checks("rate")),
    ("settings.starts", "takes any start", never_checks("start")),
    ("settings.ranges", "takes any ratio", overlooks("carbRatio", RANGE)),
    ("settings.kept", "keeps one schedule", partial(Bent, after=only_the_active_schedule)),
    ("settings.kept", "reverses segments", changes("carbRatio", lambda ratios: ratios[::-1])),
    ("override.type", "takes any override", overlooks("overrideType")),
    ("override.preset", "lets any name a preset", overlooks("overridePreset")),
    ("override.ranges", "takes any factor", never_checks("ScaleFactor")),
    ("override.kept", "needs a duration", refuses(lambda r: "duration" not in r)),
    ("common.other-types", "knows no meals", refuses(kind("food"))),
    ("common.other-types-valid", "never looks inside a dose", overlooks("dose")),
]

"""What is compared in each kind of record but basals."""

from typing import NamedTuple


class Kind(NamedTuple):
    aspect: str
    required: tuple[str, ...] = ()  # dotted paths: as in the truth, and absent where it has none
    optional: tuple[str, ...] = ()  # the same if they are sent
    restates: str = ""  # no log has this kind, but a driver may send one beside a record of that


# The words in a payload are the uploader's affair, but these facts are not.
_LOW_GLUCOSE = ("payload.suspended.threshold", "payload.resumed.user_intervention")

KINDS = {
    "alarm": Kind("events", ("alarmType",)),
    "calibration": Kind("events", ("units", "value")),
    "prime": Kind("events", ("primeTarget", "volume")),
    "reservoirChange": Kind("events"),
    "status": Kind(
        "events",
        ("status", "reason.suspended", "reason.resumed", "duration"),
        ("expectedDuration", *_LOW_GLUCOSE),
    ),
    "timeChange": Kind(
        "events",
        ("change.from", "change.to", "change.agent"),
        ("change.reasons", "change.timezone"),
    ),
    "bolus": Kind(
        "boluses",
        ("subType", "normal", "extended", "duration"),
        ("expectedNormal", "expectedExtended", "expectedDuration"),
    ),
    "wizard": Kind(
        "boluses",
        ("units", "carbUnits"),
        (
            *("carbInput", "bgInput", "insulinCarbRatio", "insulinSensitivity", "insulinOnBoard"),
            *("bgTarget", "recommended.carb", "recommended.correction", "recommended.net"),
        ),
    ),
    "cbg": Kind("glucose", ("units", "value")),
    "smbg": Kind("glucose", ("units", "value"), ("subType",)),
    "pumpSettings": Kind(
        "settings",
        ("activeSchedule", "basalSchedules", "carbRatio", "insulinSensitivity", "bgTarget"),
        ("units.carb",),
    ),
    "pumpSettingsOverride": Kind(
        "settings", ("overrideType", "duration"), ("method", "expectedDuration", "bgTarget")
    ),
    # No log has any of these.
    "food": Kind("boluses", ("carbInput",), restates="wizard"),
    "insulin": Kind("boluses", ("dose",)),
    "bloodKetone": Kind("glucose", ("units", "value")),
    "physicalActivity": Kind("events", restates="pumpSettingsOverride"),
    "reportedState": Kind("events", restates="pumpSettingsOverride"),
    "water": Kind("events"),
}

# An uploader may send an expected value that only repeats the actual one.
ACTUAL = {
    "expectedDuration": "duration",
    "expectedNormal": "normal",
    "expectedExtended": "extended",
}

# What Tidepool's services drop or bury, so that no uploader can be blamed for leaving it out.
LOST_WHEN_DEPLOYED = {
    "jellyfish": (("status", "expectedDuration"), ("status", _LOW_GLUCOSE[0])),
    "platform": (("timeChange", "change.reasons"), ("timeChange", "change.timezone")),
}

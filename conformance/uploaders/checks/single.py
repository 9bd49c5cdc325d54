"""What one record can get wrong though it meets its schema."""

from conformance.records import Form, Record
from conformance.uploaders.checks.findings import Findings
from conformance.uploaders.checks.stream import amount, length
from reference_impl.model.annotations import INCOMPLETE_TUPLE, is_annotated
from reference_impl.model.kinds import Kind
from scenarios.textfile import did_you_mean
from scenarios.units import MINUTE, SECOND

# OmniPods cut a percent temp to hundredths, and other pumps round it to their step.
RATE_TOLERANCE = 0.0251
COARSE_RATE_TOLERANCE = 0.0501

_REAL_ZONES = range(-720, 841, 15)
_LEAST_MG_PER_DL = 20
_UNKNOWN = "record/unknown-field"
_NAMED_BY = {"alarm": "alarmType", "prime": "primeTarget", "status": "status"}


def unknown_fields(findings: Findings, kind: Kind, record: Record, index: int) -> None:
    for path in kind.shape.strangers(record):
        field = ".".join(map(str, path))
        # The service puts in its own uploadId and guid. A forbidden field has its own finding.
        if path[-1] not in ("uploadId", "guid") and not findings.add_again(_UNKNOWN, field, index):
            hint = did_you_mean(path[-1], kind.schema["properties"].keys() - record.keys())
            message = f"the service would drop {field}{hint if len(path) == 1 else ''}"
            findings.add(_UNKNOWN, index, message, variant=field)


def local_time(findings: Findings, record: Record, index: int, error: float) -> None:
    # deviceTime has no fraction, and drivers differ on which side of a time change they stamp.
    if abs(error) < SECOND or record.get("subType") == "timeChange":
        return
    side, zone = "ahead of" if error > 0 else "behind", record["timezoneOffset"]
    hints = {
        59 * zone: "timezoneOffset looks like hours. Send minutes.",
        -2 * zone: "timezoneOffset has the wrong sign. West of Greenwich is negative.",
        -zone: "`time` looks like local time with a Z on it. Send UTC.",
    }
    message = f"deviceTime is {length(error)} {side} time plus the offsets"
    findings.add("time/local", index, message, advice=hints.get(error / MINUTE, ""))


def is_real_zone(findings: Findings, offset: float, index: int) -> bool:
    findings.ran.update(("time/no-such-zone", "time/local"))
    if offset not in _REAL_ZONES:
        findings.add("time/no-such-zone", index, f"no zone has the timezoneOffset {offset:g}")
    return offset in _REAL_ZONES


def no_device(findings: Findings, record: Record, index: int) -> None:
    if "deviceId" not in record:
        message = "the record has no deviceId, so repeats of it cannot be recognised"
        findings.add("record/inadvisable", index, message, variant="deviceId")


def event(findings: Findings, form: Form, record: Record, index: int) -> str:
    """Returns the name that tells this event from others at the same moment."""
    subtype = record["subType"]
    if subtype == "status":
        _status(findings, form, record, index)
    elif subtype == "calibration":
        findings.ran.add("record/units")
        value, units = amount(record.get("value")), record.get("units", record.get("inputUnits"))
        if value is not None and value < _LEAST_MG_PER_DL and units in ("mg/dL", "mg/dl"):
            findings.add("record/units", index, f"{value:g} mg/dL looks like mmol/L")
    elif isinstance(record.get("status"), dict):
        _status(findings, form, record["status"], index)
    name = record.get(_NAMED_BY.get(subtype, "subType"))
    return name if isinstance(name, str) else subtype


def _status(findings: Findings, form: Form, status: Record, index: int) -> None:
    findings.ran.add("record/nested-payload")
    payload, depth = status.get("payload"), 0
    while isinstance(payload, dict) and isinstance(payload := payload.get("suspended"), dict):
        depth += 1
    if depth > 1:
        findings.add("record/nested-payload", index, f"payload.suspended is nested {depth} deep")
    duration = amount(status.get("duration"))
    if duration and duration < 1000:
        message = f"a suspend of {duration:g} ms looks like seconds or minutes"
        findings.add("record/units", index, message, variant="duration")
    if not isinstance(reason := status.get("reason"), dict):
        return
    if "unknown" in reason.values() and form != "platform":
        findings.add(
            "record/inadvisable",
            index,
            "only one page allows the reason unknown",
            variant="unknown",
        )
    if (
        form == "platform"
        and "resumed" not in reason
        and not is_annotated(status, INCOMPLETE_TUPLE)
    ):
        findings.add(
            "record/inadvisable",
            index,
            "a finished suspend has no reason.resumed",
            variant="resumed",
        )


def suppressed(findings: Findings, basal: Record, index: int) -> tuple[float, float | None]:
    """Check each percent on the way down. Returns the basal's rate, and the scheduled one."""
    layer, own = basal, amount(basal.get("rate"))
    while isinstance(under := layer.get("suppressed"), dict):
        percent, base = amount(layer.get("percent")), amount(under.get("rate"))
        if percent is not None and base is not None:
            findings.ran.add("suppressed/percent")
            if (rate := amount(layer.get("rate"))) is None:
                own = percent * base if layer is basal else own
            elif abs(rate - percent * base) > RATE_TOLERANCE:
                _wrong_percent(findings, index, rate, percent, base)
        layer = under
    is_schedule = layer.get("deliveryType") == "scheduled"
    return own or 0, amount(layer.get("rate")) if is_schedule else None


def _wrong_percent(
    findings: Findings, index: int, rate: float, percent: float, base: float
) -> None:
    advice = ""
    if abs(rate - percent / 100 * base) <= RATE_TOLERANCE:
        advice = f"Send percent as a ratio: {percent / 100:g}, not {percent:g}."
    elif abs(rate - (1 + percent) * base) <= RATE_TOLERANCE:
        advice = f"Send percent as the whole ratio, not the change: {1 + percent:g}."
    is_close = abs(rate - percent * base) <= COARSE_RATE_TOLERANCE
    findings.add(
        "suppressed/percent",
        index,
        f"the rate is {rate:g}, but {percent:g} of the suppressed {base:g} is {percent * base:g}",
        advice=advice,
        lenient="a pump with coarse steps could round so" if is_close else "",
    )

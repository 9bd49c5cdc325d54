"""Short scenarios, and short views of what they give."""

from simulator import parse_scenario, simulate


def history(*events, pump="minimed-530g", day="2024-07-10", **settings):
    """Events are (time of day, do, details). The default zone is UTC, at 1 U/h and 2 from 06:00."""
    scenario = {
        "format": 1,
        "pump": pump,
        "timezone": "UTC",
        "start": f"{day} 00:00",
        "length": "12h",
        "schedules": {"A": {"00:00": 1, "06:00": 2}, "B": {"00:00": 0.5}},
        "events": [{"at": f"{day} {clock}", "do": do, **details} for clock, do, details in events],
    }
    return simulate(parse_scenario(scenario | settings), device_id="pump")


def basals(history):
    """Each as `time minutes[/expected] kind rate < what it suppresses`."""

    def layers(basal):
        own = f"{basal['deliveryType']} {basal['rate']:g}" if "rate" in basal else "suspend"
        return f"{own} < {layers(basal['suppressed'])}" if "suppressed" in basal else own

    def minutes(basal):
        return "/".join(
            f"{basal[k] / 60000:g}" for k in ("duration", "expectedDuration") if k in basal
        )

    found = (record for record in history.records("stored") if record["type"] == "basal")
    return [f"{basal['time'][11:16]} {minutes(basal)} {layers(basal)}" for basal in found]


def events(history, subtype, form="stored"):
    return [record for record in history.records(form) if record.get("subType") == subtype]


def of_type(history, kind, form="stored"):
    return [record for record in history.records(form) if record["type"] == kind]


def own_fields(record):
    common = ("type", "id", "uploadId", "deviceId", "time", "deviceTime")
    return {k: v for k, v in record.items() if k not in common and not k.endswith("Offset")}

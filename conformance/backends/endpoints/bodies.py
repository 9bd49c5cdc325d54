"""The bodies of the two APIs, as the suite writes and reads them."""

from collections.abc import Sequence
from typing import Any

from conformance.records import Record

EMBEDDED = ("status", "bolus")  # the fields that may hold a record of its own
CLIENT_NAME = "org.tidecheck.suite"
DEDUPLICATOR_PREFIX = "org.tidepool.deduplicator."

_CLIENT_VERSION = "1.0.0"
# Left out, it would be today: the account would seem to have had a fresh upload.
_UPLOAD_TIME = "2024-01-16T00:00:00.000Z"


def with_embedded(records: Sequence[Any]) -> list[Record]:
    """The records of an upload, and the statuses and boluses inside them."""
    outer = [record for record in records if isinstance(record, dict)]
    inner = (record.get(name) for record in outer for name in EMBEDDED)
    return outer + [record for record in inner if isinstance(record, dict)]


def data_set_for(records: Sequence[Any], device_id: str) -> Record:
    # Tidepool's hash deduplicator fails on a record that has no deviceId to hash.
    hashable = all(record.get("deviceId") for record in with_embedded(records))
    deduplicator = "device.deactivate.hash" if hashable else "none"
    return {
        "type": "upload",
        "dataSetType": "normal",
        "client": {"name": CLIENT_NAME, "version": _CLIENT_VERSION},
        "deduplicator": {"name": DEDUPLICATOR_PREFIX + deduplicator},
        "deviceId": device_id,
        "deviceManufacturers": ["Tidecheck"],
        "deviceModel": "Synthetic",
        "deviceSerialNumber": device_id,
        "deviceTags": ["insulin-pump"],
        "time": _UPLOAD_TIME,
        "timeProcessing": "none",
        "version": _CLIENT_VERSION,
    }


def unwrapped(body: Any) -> Any:
    """Some routes put what they return under `data`, and some do not."""
    return body["data"] if isinstance(body, dict) and "data" in body else body


def data_set_id(data_set: Any) -> str | None:
    id = (data_set.get("uploadId") or data_set.get("id")) if isinstance(data_set, dict) else None
    return id if isinstance(id, str) else None


def errors_in(body: Any) -> list[Record]:
    errors = body.get("errors", [body]) if isinstance(body, dict) else []
    return [each for each in errors if isinstance(each, dict)] if isinstance(errors, list) else []


def pointer_of(error: Record) -> str | None:
    match error:
        case {"source": {"pointer": str(pointer)}}:
            return pointer
    return None


def faults_in(body: Any) -> list[str]:
    """The codes and places of a refusal's faults: the parts that clients act on."""
    return sorted(filter(None, map(_fault, errors_in(body))))


def _fault(error: Record) -> str:
    match error:
        case {"dataIndex": index}:
            return f"record {index}"
        case {"source": {"pointer": str(place)} | {"parameter": str(place)}}:
            return f"{error.get('code')} at {place}"
        case {"code": str(code)}:
            return code
    return ""

"""The bodies of the two APIs, as the suite writes and reads them."""

from collections.abc import Sequence
from typing import Any

from conformance.backends.endpoints.endpoint import EndpointError, Reply
from conformance.records import Api, Record

_REJECTIONS = (400, 422)
_CLIENT_VERSION = "1.0.0"


def with_embedded(records: Sequence[Any]) -> list[Record]:
    """The records of an upload, and the statuses inside them."""
    outer = [record for record in records if isinstance(record, dict)]
    return outer + [record["status"] for record in outer if isinstance(record.get("status"), dict)]


def data_set_for(records: Sequence[Any], device_id: str) -> Record:
    # Tidepool's hash deduplicator fails on a record that has no deviceId to hash.
    hashable = all(record.get("deviceId") for record in with_embedded(records))
    deduplicator = "device.deactivate.hash" if hashable else "none"
    return {
        "type": "upload",
        "dataSetType": "normal",
        "client": {"name": "org.tidecheck.suite", "version": _CLIENT_VERSION},
        "deduplicator": {"name": f"org.tidepool.deduplicator.{deduplicator}"},
        "deviceId": device_id,
        "deviceManufacturers": ["Tidecheck"],
        "deviceModel": "Synthetic",
        "deviceSerialNumber": device_id,
        "deviceTags": ["insulin-pump"],
        "timeProcessing": "none",
        "version": _CLIENT_VERSION,
    }


def data_set_id(status: int, body: Any, detail: str) -> str:
    data_set = body.get("data") if isinstance(body, dict) else None
    id = (data_set.get("uploadId") or data_set.get("id")) if isinstance(data_set, dict) else None
    if status not in (200, 201) or not isinstance(id, str):
        raise EndpointError(f"no data set was created: {detail}")
    return id


def reply_to_upload(api: Api, status: int, body: Any, detail: str) -> Reply:
    if status == 500:
        return Reply("crashed", detail)
    if status in _REJECTIONS:
        return Reply("rejected", detail, pointers=_pointers(body) if api == "platform" else None)
    if not 200 <= status < 300:
        raise EndpointError(f"the upload was neither accepted nor refused as invalid: {detail}")
    if api == "platform":
        return Reply("accepted", detail)
    return Reply("accepted", detail, duplicates=tuple(body) if isinstance(body, list) else ())


def _pointers(body: Any) -> tuple[str, ...]:
    errors = body.get("errors", [body]) if isinstance(body, dict) else []
    found = []
    for error in errors if isinstance(errors, list) else []:
        match error:
            case {"source": {"pointer": str(pointer)}}:
                found.append(pointer)
    return tuple(found)

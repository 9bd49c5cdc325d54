"""Deployed jellyfish turns away the `upload` records of old releases of Tidepool Uploader."""

import re

from reference_impl.jellyfish.documented import Rejected
from reference_impl.jellyfish.writing import Crash
from reference_impl.model.departures import departs
from reference_impl.model.values import Record

_OLDEST = (2, 53, 0)
_NUMBER = r"(0|[1-9]\d{0,14})"
_SEMANTIC = re.compile(
    rf"v?{_NUMBER}\.{_NUMBER}\.{_NUMBER}(-[-.0-9a-z]+)?(\+[-.0-9a-z]+)?", re.ASCII
)


@departs("jellyfish.old-uploader-refused")
def fault_in_version(upload: Record) -> Rejected | None:
    if not isinstance(version := upload.get("version"), str):
        return Crash("the version is not a string")
    if "tidepool-uploader" not in version.lower():
        return None
    if not (parts := _SEMANTIC.fullmatch(f"{version.lower()} ".split(" ")[1])):
        return Crash("the version has no number as its second word")
    release, is_preview = tuple(map(int, parts.groups()[:3])), bool(parts[4])
    if release < _OLDEST or (release == _OLDEST and is_preview):
        return Rejected(f"Tidepool Uploader must be {'.'.join(map(str, _OLDEST))} or later")
    return None

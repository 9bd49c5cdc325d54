"""Undoes what a dataframe or the web export did to records."""

from dataclasses import replace
from datetime import date, time, timedelta
from typing import Any

from conformance.records import Record
from conformance.uploaders.readers.cells import is_nothing, structure_in, value_of
from conformance.uploaders.readers.columns import field_for
from conformance.uploaders.readers.source import Source
from reference_impl.model.values import MAX_DEPTH, is_finite
from scenarios.textfile import InputError
from scenarios.units import MINUTE

_FLATTENED = ("suppressed.", "reason.", "change.")


def restored(source: Source) -> Source:
    if len(source.records) == 1 and isinstance(source.records[0], dict):
        source = _unwrapped(source, source.records[0])
    last = source.records[-1] if source.records else None
    if isinstance(last, dict) and last.keys() == {"exportError"}:
        source = replace(source, records=source.records[:-1], cut_short=True)
    sample = list(source.sample())
    is_table = source.is_table or _is_dataframe(sample)
    is_export = source.is_export or _is_export(sample, is_table)
    if not is_table and not is_export:
        return source

    records = []
    for index, row in enumerate(source.records):
        try:
            records.append(_record(row, is_table, is_export) if isinstance(row, dict) else row)
        except ValueError as error:
            raise InputError(source.name, str(error), source.line_of(index)) from None
    # To a dataframe, NaN is an empty cell.
    flaws = [f for f in source.flaws if "NaN" not in f.message or not is_finite(records[f.at])]
    origin = "Tidepool's web export" if is_export else "a dataframe"
    description = f"{origin}, as {source.description}"
    return replace(
        source, records=records, description=description, is_export=is_export, flaws=flaws
    )


def _unwrapped(source: Source, only: Record) -> Source:
    """The records inside an envelope, or inside any of the layouts of `DataFrame.to_json`."""
    rows: list[Any]
    match only:
        case {"columns": list(columns), "data": list(data)}:
            names = list(map(str, columns))
            rows = [
                dict(zip(names, row, strict=False)) if isinstance(row, list) else row
                for row in data
            ]
        case {"data": list(rows)} if "type" not in only:
            pass
        case {"type": dict(types), "time": dict()} if all(
            isinstance(c, dict) for c in only.values()
        ):
            rows = [{name: column.get(row) for name, column in only.items()} for row in types]
        case _ if only and all(isinstance(row, dict) and "type" in row for row in only.values()):
            rows = list(only.values())
        case _:
            return source
    return Source(source.name, rows, description="JSON", is_table="columns" in only)


def _is_dataframe(sample: list[Record]) -> bool:
    """Every row has every column, even those that its kind of record does not have."""
    if len(sample) < 2 or any(row.keys() != sample[0].keys() for row in sample):
        return False
    return any(
        not isinstance(cell, str) and is_nothing("", cell) for r in sample for cell in r.values()
    )


def _is_export(sample: list[Record], is_table: bool) -> bool:
    """Never judged by the size of the durations: that is a mistake that uploaders make too."""
    if any("localTime" in row and "id" in row for row in sample):
        return True
    has_dots = any(key.startswith(_FLATTENED) for row in sample for key in row)
    has_json_text = any(
        isinstance(text := row.get(key), str) and text.startswith(('{"', '[{"')) and "id" in row
        for row in sample
        for key in ("payload", "annotations")
    )
    # A dataframe may have either of these for reasons of its own.
    return has_dots and has_json_text if is_table else has_dots or has_json_text


def _record(row: Record, is_table: bool, is_export: bool) -> Record:
    record: Record = {}
    for field, cell in row.items():
        if not is_table:
            value = (
                structure_in(cell) if isinstance(cell, str) and field != "scheduleName" else cell
            )
        elif not field_for(field) or is_nothing(field, cell):
            continue
        elif isinstance(value := value_of(field, cell), date | time | timedelta):
            value = str(value)
        if is_export and field in ("duration", "expectedDuration") and type(value) in (int, float):
            value = round(value * MINUTE) if abs(value) < 2**63 else value
        if is_export and field == "type" and isinstance(value, str):
            value = value.partition(".")[0]  # pumpSettings is exported in parts
        *outer, leaf = field.split(".", MAX_DEPTH // 2)
        holder = record
        for name in outer:
            if not isinstance(holder.get(name), dict):
                holder[name] = {}
            holder = holder[name]
        holder[leaf] = value
    return record

"""All the checks on one source, in order."""

from conformance.records import Form, Rules
from conformance.uploaders.charts import charts_of
from conformance.uploaders.checks import clocks, continuity, links, repeats, suspension
from conformance.uploaders.checks.findings import Findings
from conformance.uploaders.checks.form import detect
from conformance.uploaders.checks.intake import Intake
from conformance.uploaders.checks.stream import Stream
from conformance.uploaders.readers import Source
from conformance.verdict.results import Location, Report, Result

_REFUSED = ("missing-field", "wrong-value", "out-of-range", "expected-below-actual", "not-json")


def examine(source: Source, form: Form, rules: Rules) -> tuple[Findings, Intake]:
    findings = Findings(source)
    intake = Intake(findings, form, rules)
    intake.run()
    intake.check_upload_dates()
    if intake.judged:
        repeats.check_device_ids(findings, intake.streams)
    for stream in intake.streams.values():
        _check_stream(findings, form, stream)
    return findings, intake


def _check_stream(findings: Findings, form: Form, stream: Stream) -> None:
    if left_out := findings.source.left_out:
        stream.basals = [basal for basal in stream.basals if basal.at not in left_out]
        stream.events = [event for event in stream.events if event.at not in left_out]
    stream.basals = repeats.without_repeats(findings, form, sorted(stream.basals))
    stream.events = repeats.without_repeats(findings, form, sorted(stream.events))
    stream.boluses.sort()
    clocks.check_offsets(findings, stream)
    if form == "jellyfish":
        links.check_basal_chain(findings, stream)
        stream.basals = continuity.as_jellyfish_ends_them(stream.basals)
    continuity.check_joins(findings, stream)
    continuity.check_neighbours(findings, stream)
    suspension.check_suspends(findings, form, stream, links.suspends(findings, form, stream))
    suspension.check_alarms(findings, stream)


def not_judged_note(intake: Intake) -> list[str]:
    kinds = ", ".join(f"{count:,} {type}" for type, count in intake.not_judged.most_common(12))
    return [f"not judged beyond their common fields: {kinds}"] if kinds else []


def inspect(
    source: Source, report: Report, form: Form | None, rules: Rules, *, timelines: bool = False
) -> None:
    """Add the findings on this source to the report."""
    used = form or ("stored" if source.is_export else detect(source.sample()))
    findings, intake = examine(source, used, rules)
    results = list(findings.results())
    how = "as given" if form else "detected"
    report.about[f"file {source.name}"] = (
        f"{len(source.records):,} records, {source.description}; form {used} ({how})"
    )
    report.notes += [f"{source.name}: {note}" for note in not_judged_note(intake)]
    if used == "platform" and any(r.outcome == "fail" and r.id.endswith(_REFUSED) for r in results):
        report.notes.append(
            f"{source.name}: one invalid record makes the platform refuse its whole batch"
        )

    causes = []
    if source.cut_short:
        causes.append("the export was cut short, so records are missing; export a shorter range")
    if not intake.judged and not intake.malformed:
        causes.append("there is nothing to judge: no basal and no device event")
        results = []
    report.results += results
    place = Location(source.name)
    report.results += [
        Result("read", "error", (), f"{source.name}: {cause}", place) for cause in causes
    ]
    if timelines:
        report.charts += charts_of(source.name, source.records, results)


// What is under the pointer, in words.

const MG_PER_MMOL = 18.01559;
const MOST_OF_A_KIND = 3;

function rounded(value, decimals) {
  return Number(value.toFixed(decimals));
}

function lasting({ start, end }) {
  return end > start ? ` for ${lengthText(end - start)}` : "";
}

const WORDS = {
  basals: (span) => `${span.kind} basal, ${span.value} U/h${lasting(span)}`,
  suppressed: (span) => `suppressed rate, ${span.value} U/h`,
  suspends: (span) => `suspended${lasting(span)}, by a ${span.kind}`,
  boluses: (span) => `${span.kind} bolus, ${span.value} U${lasting(span)}`,
  glucose: (span) => `${span.kind}, ${rounded(span.value, 1)} mmol/L (${Math.round(span.value * MG_PER_MMOL)} mg/dL)`,
  events: (span) => span.kind,
};

/** What lasts through this time, and what happens within `reach` of it, the nearest first. */
function spansAt(series, time, reach) {
  return series.during(time - reach, time + reach)
    .filter(({ start, end }) => start === end || (start <= time && time < end))
    .sort((one, two) => Math.abs(one.start - time) - Math.abs(two.start - time));
}

function recordText(chart, { record }) {
  const source = chart.sources.findLast(([first]) => first <= record);
  return source ? ` (record ${record - source[0]}${chart.sources.length > 1 ? ` of ${source[1]}` : ""})` : "";
}

function sideAt(chart, side, time, reach) {
  return SERIES.flatMap((name) => {
    const spans = spansAt(side[name], time, name === "glucose" ? Math.max(reach, 2.5 * MINUTE) : reach)
      .filter((span) => span.kind !== "suspend basal"); // which has its line as a basal
    const shown = spans.slice(0, name === "glucose" ? 1 : MOST_OF_A_KIND);
    const lines = shown.map((span) => WORDS[name](span) + (name === "suppressed" ? "" : recordText(chart, span)));
    if (name === "basals" && !spans.length && side.basals.spans.length) lines.push("no basal");
    if (name !== "glucose" && spans.length > shown.length) lines.push(`and ${spans.length - shown.length} more ${name}`);
    return lines;
  });
}

function readoutAt(chart, time, reach) {
  const lines = [`${timeText(time)} UTC`];
  if (chart.clock.isKnown) lines.push(`${timeText(chart.clock.shown(time))} on the pump`);
  lines.push(...new Set(spansAt(chart.pins, time, reach).map((pin) => pin.kind)));
  const stored = sideAt(chart, chart.stored, time, reach);
  if (chart.truth) {
    const truth = sideAt(chart, chart.truth, time, reach);
    lines.push(...truth.filter((line) => !stored.includes(line)).map((line) => `should be: ${line}`));
    lines.push(...stored.map((line) => `${truth.includes(line) ? "both" : "stored"}: ${line}`));
  } else {
    lines.push(...stored);
  }
  const day = chart.days.find(({ start, end }) => start <= time && time < end);
  if (day) lines.push(`${chart.truth ? "stored " : ""}that day: ${rounded(day.basal, 2)} U basal, ${rounded(day.bolus, 2)} U bolus`);
  return lines.join("\n");
}

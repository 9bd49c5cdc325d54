
// The data of a chart, as chart_data.py writes it.

/** The first position from 0 to `count` at which `isReached` holds. */
function bisect(count, isReached) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isReached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function expand(runs) {
  const numbers = [];
  for (const run of runs) {
    if (!Array.isArray(run)) numbers.push(run);
    else for (let n = 0; n < run[1]; n++) numbers.push(run[0]);
  }
  return numbers;
}

class Series {
  constructor(columns) {
    const [starts, lengths, values, kinds, records] = ["starts", "lengths", "values", "kinds", "records"]
      .map((name) => expand(columns[name]));
    let [start, record, reach] = [0, 0, -Infinity];
    this.spans = starts.map((step, n) => {
      start += step;
      record += records[n];
      const end = start + lengths[n];
      reach = Math.max(reach, end); // the latest end so far, since spans may overlap
      return { start, end, reach, record, value: values[n] / 1000, kind: columns.names[kinds[n]] };
    });
  }

  during(start, end) {
    const { spans } = this;
    const first = bisect(spans.length, (n) => spans[n].reach >= start);
    const stop = bisect(spans.length, (n) => spans[n].start > end);
    return spans.slice(first, stop).filter((span) => span.end >= start);
  }
}

const SERIES = ["basals", "suppressed", "suspends", "boluses", "glucose", "events"];
const loadedCharts = new Map();

function chartNumbered(number) {
  if (!loadedCharts.has(number)) {
    const data = JSON.parse(document.getElementById(`chart-${number}`).textContent);
    const side = (columns) => Object.fromEntries(SERIES.map((name) => [name, new Series(columns[name])]));
    const clock = new PumpClock(data.clock);
    const [stored, truth] = [side(data), data.truth && side(data.truth)];
    const all = [stored, truth].flatMap((each) => Object.values(each ?? {})).filter((each) => each.spans.length);
    loadedCharts.set(number, {
      stored,
      truth,
      clock,
      differing: new Series(data.differing),
      pins: new Series(data.pins),
      sources: data.sources,
      days: data.days.map(([day, basal, bolus]) => (
        { day, basal, bolus, start: clock.utcOf(day * DAY), end: clock.utcOf((day + 1) * DAY) })),
      first: Math.min(...all.map((each) => each.spans[0].start)),
      last: Math.max(...all.map((each) => each.spans.at(-1).reach)),
    });
  }
  return loadedCharts.get(number);
}


// One frame of a timeline. However much is in view, it has a bounded number of shapes.

const LEFT = 38, RIGHT_MARGIN = 8, LANES_TOP = 52, BETWEEN_LANES = 26, COLUMN = 3, MARK_WIDTH = 12;

function shape(name, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  if (text !== undefined) element.textContent = text;
  return element;
}

function highest(...lists) {
  return lists.reduce((most, spans) => spans.reduce((high, span) => Math.max(high, span.value), most), 0);
}

class Frame {
  constructor(chart, { start, end, focus, width, clock, isCloseUp }) {
    Object.assign(this, { chart, start, end, isCloseUp, right: width - RIGHT_MARGIN, bottom: LANES_TOP - BETWEEN_LANES });
    this.svg = shape("svg", { class: "picture", "aria-hidden": "true" });
    this.stored = this.inView(chart.stored);
    this.truth = this.inView(chart.truth);
    const [suspends, differing] = [this.path("suspends", ""), this.path("differing", "")];
    if (this.has("glucose")) this.drawGlucose();
    if (this.has("boluses")) this.drawBoluses();
    if (this.has("basals") || !this.has("glucose")) this.drawBasals();
    suspends.setAttribute("d", this.bands(this.stored.suspends));
    differing.setAttribute("d", this.bands(chart.differing.during(start, end)));
    if (!isCloseUp && chart.days.length > 2) this.drawDays();
    if (focus >= start && focus <= end) this.path("focus", `M${this.x(focus)},10V${this.bottom}`);
    this.drawAxis(clock);
    this.drawMarks();
    this.cursor = this.path("cursor", "");
    this.svg.setAttribute("viewBox", `0 0 ${width} ${this.bottom + 36}`);
  }

  inView(side) {
    return Object.fromEntries(SERIES.map((name) => [name, side?.[name].during(this.start, this.end) ?? []]));
  }

  /** Anywhere in the chart, so that no lane comes and goes while it is dragged. */
  has(name) {
    return [this.chart.stored, this.chart.truth].some((side) => side?.[name].spans.length);
  }

  get perPixel() {
    return (this.end - this.start) / (this.right - LEFT);
  }

  x(time) {
    const inView = Math.min(Math.max(time, this.start), this.end);
    return Math.round((LEFT + (inView - this.start) / this.perPixel) * 10) / 10;
  }

  timeAt(x) {
    return this.start + (Math.min(Math.max(x, LEFT), this.right) - LEFT) * this.perPixel;
  }

  path(classes, d) {
    return this.svg.appendChild(shape("path", { class: classes, d }));
  }

  text(text, x, y, attributes) {
    this.svg.append(shape("text", { x, y, ...attributes }, text));
  }

  /** Adds a lane with its grid, and returns its scale. */
  lane(title, height, most) {
    const top = this.bottom + BETWEEN_LANES;
    const bottom = (this.bottom = top + Math.round(height * (this.isCloseUp ? 0.7 : 1)));
    const lines = Math.max(Math.floor((bottom - top) / 19), 2);
    const unit = 10 ** Math.floor(Math.log10(most / lines));
    const step = unit * [1, 2, 2.5, 5, 10, 20].find((factor) => unit * factor * lines >= most);
    const count = Math.ceil(most / step);
    const y = (value) => Math.round((bottom - (value / (count * step)) * (bottom - top)) * 10) / 10;
    this.text(title, LEFT, top - 6, { class: "lane" });
    for (let n = 0; n <= count; n++) {
      this.path("grid", `M${LEFT},${y(n * step)}H${this.right}`);
      const value = Number((n * step).toPrecision(6));
      this.text(value >= 1e4 ? `${value / 1000}k` : value, LEFT - 5, y(value) + 4, { "text-anchor": "end" });
    }
    return y;
  }

  isDense(spans, perPixel) {
    return spans.length > (this.right - LEFT) * perPixel;
  }

  /** The least, the most and the mean of each column. A long span counts for as long as it lasts. */
  columns(spans, width) {
    const length = this.perPixel * width;
    const columns = [];
    for (const { start, end, value } of spans) {
      const [from, to] = [Math.max(start - this.start, 0) / length, (Math.min(end, this.end) - this.start) / length];
      for (let n = Math.floor(from); n === Math.floor(from) || n < to; n++) {
        const weight = Math.min(to, n + 1) - Math.max(from, n) || 1e-9;
        const column = (columns[n] ??= { x: LEFT + (n + 0.5) * width, low: value, high: value, sum: 0, weight: 0 });
        column.low = Math.min(column.low, value);
        column.high = Math.max(column.high, value);
        column.sum += value * weight;
        column.weight += weight;
      }
    }
    return columns;
  }

  drawSpread(name, spans, y) {
    const columns = this.columns(spans, COLUMN);
    const mean = columns.map(({ x, sum, weight }, n) => `${columns[n - 1] ? "L" : "M"}${x},${y(sum / weight)}h0`);
    if (!name.startsWith("truth")) {
      this.path(`${name} spread`, columns.map(({ x, low, high }) => `M${x},${y(low)}V${y(high)}`).join(""));
    }
    this.path(name.startsWith("truth") ? name : `${name} mean`, mean.join(""));
  }

  /** The line breaks where there is a gap or an overlap. */
  levels(spans, y) {
    let reached = null;
    return spans.map(({ start, end, value }) => {
      const move = this.x(start) === reached ? `V${y(value)}` : `M${this.x(start)},${y(value)}`;
      return `${move}H${(reached = this.x(end))}`;
    }).join("");
  }

  get sides() {
    return this.chart.truth ? [["truth ", this.truth], ["", this.stored]] : [["", this.stored]];
  }

  drawBasals() {
    const isDense = this.sides.some(([, side]) => this.isDense(side.basals, 0.7));
    const most = highest(...this.sides.flatMap(([, side]) => [side.basals, side.suppressed]));
    const y = this.lane(`basal, U/h${isDense ? " (mean and range)" : ""}`, 130, Math.max(most, 0.5));
    for (const [prefix, { basals, suppressed }] of this.sides) {
      if (isDense) {
        this.drawSpread(`${prefix}basals`, basals, y);
      } else {
        this.path(`${prefix}suppressed`, this.levels(suppressed, y));
        this.path(`${prefix}basals${!prefix && this.isDense(basals, 0.2) ? " thin" : ""}`, this.levels(basals, y));
      }
    }
  }

  drawBoluses() {
    const y = this.lane("bolus, U", 56, Math.max(highest(this.stored.boluses, this.truth.boluses), 1));
    for (const [prefix, { boluses }] of this.sides) {
      const isWide = ({ start, end }) => end - start > 2 * this.perPixel;
      const boxes = boluses.filter(isWide).map(({ start, end, value }) => (
        `M${this.x(start)},${y(0)}V${y(value)}H${this.x(end)}V${y(0)}`));
      const stems = this.columns(boluses.filter((span) => !isWide(span)), 1).map(({ x, high }) => (
        `M${x},${y(0)}V${Math.min(y(high), y(0) - 2)}`));
      this.path(prefix ? "truth" : "boluses extended", boxes.join(""));
      this.path(`${prefix}boluses${!prefix && this.isDense(boluses, 0.2) ? " thin" : ""}`, stems.join(""));
    }
  }

  drawGlucose() {
    const isDense = this.sides.some(([, side]) => this.isDense(side.glucose, 2));
    const most = Math.max(highest(this.stored.glucose, this.truth.glucose), 10);
    const y = this.lane(`glucose, mmol/L${isDense ? " (mean and range)" : ""}`, 84, most);
    const dots = (spans) => spans.map(({ start, value }) => `M${this.x(start)},${y(value)}h0`).join("");
    for (const [prefix, { glucose }] of this.sides) {
      if (isDense) {
        this.drawSpread(`${prefix}glucose`, glucose, y);
      } else if (prefix) {
        this.path("truth dots", dots(glucose));
      } else {
        this.path("glucose", dots(glucose.filter((span) => span.kind === "cbg")));
        this.path("smbg", dots(glucose.filter((span) => span.kind !== "cbg")));
      }
    }
  }

  drawDays() {
    const days = this.chart.days.filter(({ start, end }) => end > this.start && start < this.end);
    const most = days.reduce((high, day) => Math.max(high, day.basal + day.bolus), 10);
    const y = this.lane(`insulin per day, U${this.has("boluses") ? " (bolus on top of basal)" : ""}`, 64, most);
    const gap = DAY / this.perPixel > 4 ? 1 : 0;
    const bar = (day, low, high) => `M${this.x(day.start)},${y(low)}V${y(high)}H${this.x(day.end) - gap}V${y(low)}z`;
    this.path("day-basal", days.map((day) => bar(day, 0, day.basal)).join(""));
    this.path("day-bolus", days.map((day) => bar(day, day.basal, day.basal + day.bolus)).join(""));
  }

  /** At least a pixel wide, and joined where they touch. */
  bands(spans) {
    const bands = [];
    for (const { start, end } of spans) {
      const left = this.x(start);
      const right = Math.max(this.x(end), left + (this.isDense(spans, 0.1) ? 0.3 : 1));
      if (bands.length && left <= bands.at(-1)[1]) bands.at(-1)[1] = Math.max(bands.at(-1)[1], right);
      else bands.push([left, right]);
    }
    return bands.map(([left, right]) => `M${left},${LANES_TOP}H${right}V${this.bottom}H${left}z`).join("");
  }

  drawAxis(clock) {
    let said = "";
    for (const { time, lines: [upper, lower] } of clock.ticks(this.start, this.end, this.perPixel * 64)) {
      const x = this.x(time);
      const centred = (text, y, classes) => (
        this.text(text, Math.min(x, this.right + RIGHT_MARGIN - text.length * 3.6), y, { "text-anchor": "middle", class: classes }));
      this.path("axis", `M${x},${this.bottom}v5`);
      centred(upper, this.bottom + 17, "tick");
      if (lower !== said) centred((said = lower), this.bottom + 31, "faint");
    }
  }

  drawMarks() {
    const symbols = document.getElementById("symbols").content;
    const pins = this.chart.pins.during(this.start, this.end);
    const { events } = this.stored;
    this.path("truth dots", this.columns(this.truth.events, 1).map(({ x }) => `M${x - 2},26h4`).join(""));
    const rows = [
      ["event", 26, events.filter((span) => span.kind !== "timeChange")],
      ["timeChange", 26, events.filter((span) => span.kind === "timeChange")],
      ["warn", 9, pins.filter((span) => span.kind.startsWith("warn"))],
      ["fail", 9, pins.filter((span) => span.kind.startsWith("fail"))],
    ];
    for (const [kind, y, spans] of rows) {
      let free = -Infinity;
      for (const { start } of spans) {
        if (this.x(start) < free) continue;
        free = this.x(start) + MARK_WIDTH;
        const mark = this.svg.appendChild(symbols.querySelector(`.${kind}`).cloneNode(true));
        mark.setAttribute("transform", `translate(${this.x(start)},${y})`);
      }
    }
  }
}

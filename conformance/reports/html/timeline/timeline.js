
// A figure that zooms and pans, by mouse, touch and keyboard.

const SHORTEST_VIEW = 10 * SECOND, AROUND_A_FINDING = 3 * HOUR, POINTER_REACH = 6, PAPER_WIDTH = 860;
const KEYS = {
  ArrowLeft: "earlier", ArrowRight: "later", "+": "zoomIn", "=": "zoomIn", "-": "zoomOut", _: "zoomOut",
  0: "reset", Home: "reset", n: "nextFinding", p: "previousFinding", t: "switchClock", Escape: "hideReadout",
};
const timelines = [];
let usesPumpTime = false;
let isPrinting = false;

class Timeline {
  constructor(figure) {
    const { chart, start, end, focus } = figure.dataset;
    this.figure = figure;
    this.chart = chartNumbered(chart);
    this.home = [Number(start), Number(end)];
    [this.start, this.end] = this.home;
    this.focus = Number(focus);
    this.isCloseUp = figure.classList.contains("close-up");
    this.pointers = new Map();
    this.canvas = figure.querySelector(".canvas");
    this.addControls();
    this.listen();
  }

  addControls() {
    const { canvas, figure } = this;
    const summary = canvas.firstElementChild.getAttribute("aria-label");
    canvas.tabIndex = 0;
    canvas.setAttribute("role", "application");
    canvas.setAttribute("aria-label", `${summary} Arrows pan, plus and minus zoom, Shift with an arrow reads values.`);
    canvas.before(document.getElementById("controls").content.cloneNode(true));
    this.clockButton = figure.querySelector("[data-does=switchClock]");
    this.clockButton.disabled = !this.chart.clock.isKnown;
    figure.querySelector("[data-does=nextFinding]").hidden = !this.chart.pins.spans.length || this.isCloseUp;
    this.readout = figure.appendChild(document.createElement("output"));
    this.readout.className = "readout";
  }

  listen() {
    const { canvas, figure } = this;
    for (const button of figure.querySelectorAll("button")) {
      button.addEventListener("click", () => this[button.dataset.does]());
    }
    figure.addEventListener("keydown", (event) => this.onKey(event));
    canvas.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    canvas.addEventListener("dblclick", (event) => this.zoom(event.shiftKey ? 4 : 0.25, this.timeOf(event)));
    canvas.addEventListener("pointerdown", (event) => this.onPress(event));
    canvas.addEventListener("pointermove", (event) => this.onMove(event));
    canvas.addEventListener("pointerup", (event) => this.pointers.delete(event.pointerId));
    canvas.addEventListener("pointercancel", (event) => this.pointers.delete(event.pointerId) && this.hideReadout());
    canvas.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && this.hideReadout());
    canvas.addEventListener("blur", () => this.hideReadout());
    new ResizeObserver(() => canvas.clientWidth !== this.width && this.drawSoon()).observe(canvas);
  }

  get length() {
    return this.end - this.start;
  }

  get limits() {
    return [Math.min(this.chart.first, this.home[0]), Math.max(this.chart.last, this.home[1])];
  }

  draw() {
    const { start, end, focus, isCloseUp } = this;
    const clock = usesPumpTime && this.chart.clock.isKnown ? this.chart.clock : UTC_CLOCK;
    this.width = isPrinting ? PAPER_WIDTH : this.canvas.clientWidth || this.width || PAPER_WIDTH;
    this.frame = new Frame(this.chart, { start, end, focus, clock, isCloseUp, width: this.width });
    this.canvas.replaceChildren(this.frame.svg);
    const [from, to] = [start, end].map((time) => timeText(clock.shown(time)).slice(0, this.length < HOUR ? undefined : -3));
    this.figure.querySelector(".range").textContent = `${from} to ${to} ${clock.isKnown ? "pump time" : "UTC"}`;
    this.clockButton.setAttribute("aria-pressed", clock.isKnown);
    if (this.cursor !== undefined) this.showReadout(this.cursor);
  }

  drawSoon() {
    cancelAnimationFrame(this.pending);
    this.pending = requestAnimationFrame(() => this.draw());
  }

  /** Returns whether the view has changed. */
  show(start, length) {
    const [first, last] = this.limits;
    const before = [this.start, this.end];
    const fitting = Math.round(Math.min(Math.max(length, SHORTEST_VIEW), last - first));
    this.start = Math.round(Math.min(Math.max(start, first), last - fitting));
    this.end = this.start + fitting;
    this.drawSoon();
    return this.start !== before[0] || this.end !== before[1];
  }

  zoom(factor, anchor = this.cursor ?? this.start + this.length / 2) {
    const fitting = Math.max(factor, SHORTEST_VIEW / this.length);
    return this.show(anchor - (anchor - this.start) * fitting, this.length * fitting);
  }

  pan(share) {
    this.hideReadout();
    return this.show(this.start + share * this.length, this.length);
  }

  earlier() { this.pan(-0.25); }
  later() { this.pan(0.25); }
  zoomIn() { this.zoom(0.5); }
  zoomOut() { this.zoom(2); }
  nextFinding() { this.goTo(this.chart.pins.spans.find((pin) => pin.start > this.focus) ?? this.chart.pins.spans[0]); }
  previousFinding() { this.goTo(this.chart.pins.spans.findLast((pin) => pin.start < this.focus) ?? this.chart.pins.spans.at(-1)); }

  reset() {
    this.hideReadout();
    this.focus = Number(this.figure.dataset.focus);
    this.show(this.home[0], this.home[1] - this.home[0]);
  }

  goTo(pin) {
    if (!pin) return;
    const length = Math.min(this.length, 2 * AROUND_A_FINDING);
    this.focus = this.cursor = pin.start;
    this.show(pin.start - length / 2, length);
  }

  switchClock() {
    usesPumpTime = !usesPumpTime;
    timelines.forEach((timeline) => timeline.drawSoon());
  }

  showReadout(time) {
    const { frame, readout, canvas } = this;
    this.cursor = Math.round(Math.min(Math.max(time, this.start), this.end));
    const x = frame.x(this.cursor);
    frame.cursor.setAttribute("d", `M${x},0V${frame.bottom}`);
    readout.textContent = readoutAt(this.chart, this.cursor, frame.perPixel * POINTER_REACH);
    const left = x < this.width / 2 ? x + 14 : x - 14 - readout.offsetWidth;
    readout.style.left = `${canvas.offsetLeft + Math.max(Math.min(left, this.width - readout.offsetWidth), 0)}px`;
    readout.style.top = `${canvas.offsetTop + 36}px`;
  }

  hideReadout() {
    this.cursor = undefined;
    this.readout.textContent = "";
    this.frame.cursor.setAttribute("d", "");
  }

  xOf(event) {
    return event.clientX - this.canvas.getBoundingClientRect().left;
  }

  timeOf(event) {
    return this.start + ((this.frame.timeAt(this.xOf(event)) - this.frame.start) / (this.frame.end - this.frame.start)) * this.length;
  }

  onKey(event) {
    const action = KEYS[event.key] ?? KEYS[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (event.shiftKey && event.key.startsWith("Arrow")) {
      const step = (event.key === "ArrowLeft" ? -1 : 1) * this.frame.perPixel * POINTER_REACH;
      this.showReadout(this.cursor === undefined ? this.start + this.length / 2 : this.cursor + step);
    } else {
      this[action]();
    }
  }

  /** In a page full of figures, the wheel scrolls until one of them is clicked. */
  onWheel(event) {
    const isOneOfMany = this.isCloseUp || timelines.filter((each) => !each.isCloseUp).length > 2;
    if (isOneOfMany && !event.ctrlKey && !this.figure.contains(document.activeElement)) return;
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
    const hasMoved = Math.abs(event.deltaX) > Math.abs(event.deltaY)
      ? this.pan((event.deltaX * unit) / this.width)
      : this.zoom(Math.exp(event.deltaY * unit * 0.004), this.timeOf(event));
    if (hasMoved || event.ctrlKey || event.deltaY < 0) event.preventDefault();
  }

  onPress(event) {
    if (event.button !== 0) return;
    this.canvas.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, this.xOf(event));
    this.showReadout(this.timeOf(event));
  }

  /** What is under each finger stays under it. */
  onMove(event) {
    const [x, before] = [this.xOf(event), this.pointers.get(event.pointerId)];
    if (before === undefined) return this.showReadout(this.timeOf(event));
    if (Math.abs(x - before) < 2) return; // a tap is never quite still
    const other = [...this.pointers].find(([id]) => id !== event.pointerId)?.[1];
    const pixels = this.frame.right - LEFT;
    this.pointers.set(event.pointerId, x);
    this.hideReadout();
    if (other === undefined) {
      this.pan((before - x) / pixels);
    } else {
      const [was, is] = [before, x].map((each) => Math.max(Math.abs(each - other), 20));
      this.zoom(was / is, this.start + ((other - LEFT) / pixels) * this.length);
    }
  }
}

function drawAll(forPaper) {
  isPrinting = forPaper;
  timelines.forEach((timeline) => timeline.draw());
}

document.querySelectorAll(".timeline").forEach((figure) => timelines.push(new Timeline(figure)));
document.querySelectorAll(".hint").forEach((hint) => (hint.hidden = false));
addEventListener("beforeprint", () => drawAll(true));
addEventListener("afterprint", () => drawAll(false));
drawAll(false);

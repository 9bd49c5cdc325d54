"use strict";

const PAUSE_MS = 500;
const byId = (id) => document.getElementById(id);
let seen = "";
let wanted = ""; // the version of the timeline that the server has
let drawn = "";
let isDrawing = false;

function show(text) {
  const state = new DOMParser().parseFromString(text, "text/html").body.firstElementChild;
  seen = state.dataset.version;
  wanted = state.dataset.drawn;
  for (const part of [...state.children]) {
    // What has not changed is left alone, so that text in it stays selected.
    if (byId(part.id).innerHTML !== part.innerHTML) byId(part.id).replaceChildren(...part.childNodes);
  }
}

// The new frame loads out of sight, so that the timeline does not flicker.
function draw() {
  const section = byId("timeline");
  section.hidden = !wanted;
  if (!wanted || wanted === drawn || isDrawing || !byId("follow").checked) return;
  const old = section.querySelector("iframe");
  const frame = document.createElement("iframe");
  Object.assign(frame, { title: "Timeline", className: "loading", src: `${location.pathname}/timeline` });
  frame.addEventListener("load", () => {
    isDrawing = false;
    old?.remove();
    frame.className = "";
    const page = frame.contentDocument?.documentElement;
    if (!page) return;
    const fit = () => (frame.height = page.offsetHeight);
    new frame.contentWindow.ResizeObserver(fit).observe(page);
    fit();
  }, { once: true });
  [drawn, isDrawing] = [wanted, true];
  section.append(frame);
}

async function poll() {
  try {
    const reply = await fetch(`${location.pathname}/state?seen=${seen}`);
    if (reply.status === 401) return location.reload();
    if (reply.status === 200) show(await reply.text());
    byId("offline").hidden = reply.ok;
    draw();
  } catch {
    byId("offline").hidden = false;
  }
  setTimeout(poll, PAUSE_MS);
}

poll();

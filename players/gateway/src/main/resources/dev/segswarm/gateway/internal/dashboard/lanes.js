// A lane of blocks for each rendition's latest segments. The figures of one block stand below its
// lane: the newest, or the one that was picked by pointer, touch or arrow keys.
import { byId, bytes, html } from "./draw.js";

const lanes = new Map();

/** Lanes are changed in place, so that one that has the focus keeps it. */
export function drawLanes(all) {
  for (const [id, lane] of lanes) {
    if (!all.some((each) => each.id === id)) {
      lane.element.remove();
      lanes.delete(id);
    }
  }
  all.forEach(({ id, name, segments }, index) => {
    if (!lanes.has(id)) {
      lanes.set(id, new Lane());
      byId("segments").insertBefore(lanes.get(id).element, byId("segments").children[index] ?? null);
    }
    lanes.get(id).show(name, segments);
  });
  byId("no-segments").hidden = all.length > 0;
}

class Lane {
  #segments = [];
  #picked = null;
  #name = html("span", {});
  #count = html("span", {});
  #figures = html("small", { class: "figures" });
  #strip = html("div", { class: "strip", role: "slider", tabindex: 0, "aria-valuemin": 1 });
  element = html(
    "div",
    { class: "lane" },
    html("small", {}, this.#name, this.#count),
    this.#strip,
    this.#figures,
  );

  constructor() {
    this.#strip.onkeydown = (event) => this.#onKey(event);
    this.#strip.onpointerdown = this.#strip.onpointermove = (event) => this.#onPointer(event);
  }

  show(name, segments) {
    this.#segments = segments;
    this.#name.textContent = name;
    this.#count.textContent = `latest ${segments.length}`;
    this.#strip.setAttribute("aria-label", `Segments of ${name}`);
    this.#strip.setAttribute("aria-valuemax", segments.length);
    this.#strip.replaceChildren(...segments.map(block));
    this.#mark();
  }

  #position() {
    const found = this.#segments.findIndex(({ id }) => id === this.#picked);
    return found < 0 ? this.#segments.length - 1 : found;
  }

  #pick(position) {
    this.#picked = this.#segments[Math.max(0, position)]?.id ?? null;
    this.#mark();
  }

  #mark() {
    const position = this.#position();
    const { name, origin, peers } = this.#segments[position];
    const text = `${name}: ${bytes(peers)} from peers, ${bytes(origin)} from the origin`;
    [...this.#strip.children].forEach((each, i) => each.classList.toggle("picked", i === position));
    this.#strip.setAttribute("aria-valuenow", position + 1);
    this.#strip.setAttribute("aria-valuetext", text);
    if (this.#figures.textContent !== text) this.#figures.textContent = text;
  }

  #onKey(event) {
    const at = this.#position();
    const moves = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: Infinity };
    if (event.key in moves && !event.altKey) {
      event.preventDefault();
      this.#pick(moves[event.key]);
    }
  }

  #onPointer({ clientX }) {
    const blocks = [...this.#strip.children];
    this.#pick(blocks.findLastIndex((each) => each.getBoundingClientRect().left <= clientX));
  }
}

function block({ origin, peers }) {
  const element = html("div", { class: "segment" });
  element.style.setProperty("--share", `${(100 * origin) / Math.max(1, origin + peers)}%`);
  return element;
}

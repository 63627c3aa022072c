// The two charts. A sample holds totals, so a rate is the difference between two samples.
import { byId, rate, svg } from "./draw.js";

const OFFLOAD_SAMPLES = 20;
const RATE_SAMPLES = 6;
const NOTHING = { at: 0, origin: 0, peers: 0, uploaded: 0 };
const SPANS = [30, 60, 120, 240, 360, 600];
const MARGIN = { left: 66, right: 4, top: 8, bottom: 20 };

/** From 0 to 1, or null if nothing moved. A seeder saves what it sends beyond what it fetched. */
export function offload(to, seeds, from = NOTHING) {
  const origin = to.origin - from.origin;
  const delivered = seeds ? to.uploaded - from.uploaded : to.peers - from.peers + origin;
  if (delivered > 0) return Math.max(0, 1 - origin / delivered);
  return origin > 0 ? 0 : null;
}

/** Bytes per second over the few samples that end at an index. */
export function rateAt(samples, index, field) {
  const from = samples[Math.max(0, index - RATE_SAMPLES)];
  const to = samples[index];
  return to.at > from.at ? (1000 * (to[field] - from[field])) / (to.at - from.at) : 0;
}

/** `end` says when the last sample was taken. */
export function drawCharts(samples, seeds, end) {
  const series = (valueAt) => samples.map((sample, index) => valueAt(index, sample));
  const recent = series((i, to) => offload(to, seeds, samples[Math.max(0, i - OFFLOAD_SAMPLES)]));
  plot("offload-chart", samples, end, 1, (share) => `${100 * share}%`, [
    ["wash peers", recent],
    ["line total", series((i, to) => offload(to, seeds))],
    ["line peers", recent],
  ]);

  const origin = series((i) => rateAt(samples, i, "origin"));
  const both = series((i) => origin[i] + rateAt(samples, i, "peers"));
  const uploaded = series((i) => rateAt(samples, i, "uploaded"));
  const top = roundUp(8 * Math.max(...both, ...uploaded, 1000)) / 8;
  plot("traffic-chart", samples, end, top, rate, [
    ["area peers", both, origin],
    ["area origin", origin],
    ["line uploaded", uploaded],
  ]);
}

function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 3, 4, 6, 8, 10].find((step) => step * power >= value);
}

/** The stretches of indexes that have a value. */
function runs(values) {
  const all = [[]];
  values.forEach((value, index) => (value === null ? all.push([]) : all.at(-1).push(index)));
  return all.filter((run) => run.length > 0);
}

function plot(id, samples, end, top, label, layers) {
  const chart = byId(id);
  const { width, height } = chart.getBoundingClientRect();
  const now = samples.at(-1).at;
  const known = (now - samples[0].at) / 1000;
  const span = SPANS.find((seconds) => seconds >= known) ?? SPANS.at(-1);
  const right = width - MARGIN.right;
  const x = (ago) => right - Math.min(1, ago / span) * (right - MARGIN.left);
  const y = (value) => MARGIN.top + (1 - value / top) * (height - MARGIN.top - MARGIN.bottom);
  const point = (i, value) => `${x((now - samples[i].at) / 1000).toFixed(1)},${y(value).toFixed(1)}`;

  const parts = [];
  for (const value of [0, top / 2, top]) {
    parts.push(
      svg("line", { class: "grid", x1: MARGIN.left, x2: right, y1: y(value), y2: y(value) }),
      svg("text", { x: MARGIN.left - 6, y: y(value) + 4, "text-anchor": "end" }, label(value)),
    );
  }
  for (const [ago, anchor] of [[span, "start"], [span / 2, "middle"], [0, "end"]]) {
    const time = ago % 60 === 0 ? `${ago / 60} min` : `${ago} s`;
    const text = ago === 0 ? end : `${time} ${end === "now" ? "ago" : "earlier"}`;
    parts.push(svg("text", { x: x(ago), y: height - 3, "text-anchor": anchor }, text));
  }
  for (const [style, values, floor] of layers) {
    const outlines = runs(values).map((run) => {
      const back = style.startsWith("line") ? [] : [...run].reverse();
      const points = run.map((i) => point(i, values[i]));
      return `M${points.concat(back.map((i) => point(i, floor?.[i] ?? 0))).join("L")}`;
    });
    parts.push(svg("path", { class: style, d: outlines.join("") }));
  }
  chart.replaceChildren(...parts);
}

// The demo's swarm: viewers on a ring beside the origin, with dots moving where bytes move.
import { byId, bytes, counted, html, redraw, svg } from "./draw.js";

/** A segment arrives in a burst every two seconds, and its link stays lit until the next. */
const LIT_MILLIS = 2200;
const NOTICE_MILLIS = 3000;
const SOURCE_RADIUS = 25;

/** A check of a new peer against the origin moves fewer bytes than this. */
const LEAST_BYTES = 4000;

let flows = new Map();
let noticeUntil = 0;

export function wireButtons(refresh) {
  for (const action of ["add", "remove"]) {
    byId(action).onclick = async () => {
      const answer = await fetch(`dashboard/viewers/${action}`, { method: "POST" }).catch(() => null);
      if (answer && !answer.ok) {
        byId("swarm-note").textContent = await answer.text();
        noticeUntil = performance.now() + NOTICE_MILLIS;
      }
      refresh();
    };
  }
}

export function drawSwarm(viewers) {
  const now = performance.now();
  const { width, height } = byId("graph").getBoundingClientRect();
  const source = { x: SOURCE_RADIUS + 2, y: height / 2 };
  const left = Math.max(2 * SOURCE_RADIUS + 16, width / 4);
  const centre = { x: (left + width) / 2, y: height / 2 };
  const radius = Math.max(5, Math.min(17, (1.15 * height) / viewers.length));
  const places = new Map(
    viewers.map((viewer, index) => {
      const angle = (2 * Math.PI * (index + 0.25)) / viewers.length - Math.PI / 2;
      const x = centre.x + Math.cos(angle) * (centre.x - left - radius - 4);
      return [viewer.name, { x, y: centre.y + Math.sin(angle) * (centre.y - radius - 4) }];
    }),
  );

  const before = flows;
  flows = new Map();
  const isLit = (key, total) => {
    const last = before.get(key) ?? { total, at: -Infinity };
    const at = total - last.total >= LEAST_BYTES ? now : last.at;
    flows.set(key, { total, at });
    return now - at < LIT_MILLIS;
  };
  const line = (style, from, to) =>
    svg("line", { class: style, x1: from.x, y1: from.y, x2: to.x, y2: to.y });

  const links = [];
  const lit = [];
  for (const { name, origin, links: neighbours } of viewers) {
    const here = places.get(name);
    if (isLit(`>${name}`, origin)) lit.push(line("flow origin", source, here));
    for (const link of neighbours) {
      const there = places.get(link.from);
      if (link.from < name) links.push(line("link", there, here));
      if (isLit(`${link.from}>${name}`, link.bytes)) lit.unshift(line("flow peers", there, here));
    }
  }
  byId("graph").replaceChildren(
    ...links,
    ...lit,
    svg("circle", { class: "source", cx: source.x, cy: source.y, r: SOURCE_RADIUS }),
    svg("text", source, "origin"),
    ...viewers.map((viewer) => ring(viewer, places.get(viewer.name), radius)),
  );
  redraw("viewer-rows", viewers.map(figures), (rows) =>
    rows.map(([name, ...sizes]) =>
      html("tr", {}, html("td", {}, name), ...sizes.map((n) => html("td", { class: "number" }, n))),
    ),
  );
  if (now >= noticeUntil) {
    const others = viewers.filter((viewer) => !viewer.own).length;
    byId("swarm-note").textContent = `${counted(others, "viewer")}${others < viewers.length ? " and you" : ""}`;
  }
}

const figures = ({ name, own, origin, peers }) => [own ? "you" : name, bytes(peers), bytes(origin)];

/** A viewer, whose ring shows where its bytes came from. */
function ring({ name, own, origin, peers }, { x, y }, r) {
  const total = origin + peers;
  const share = total === 0 ? 0 : (100 * peers) / total;
  return svg(
    "g",
    { class: "viewer", transform: `translate(${x} ${y})` },
    svg("circle", { class: total === 0 ? "" : "origin", r }),
    svg("circle", {
      class: "share peers",
      r,
      pathLength: 100,
      "stroke-dasharray": `${share} 100`,
      transform: "rotate(-90)",
    }),
    svg("text", {}, r < 10 ? "" : own ? "you" : name.replace("tab ", "t")),
  );
}

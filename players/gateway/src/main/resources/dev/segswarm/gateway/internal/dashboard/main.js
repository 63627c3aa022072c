// Asks the node for its state each second, and shows it.
import { drawCharts, offload, rateAt } from "./charts.js";
import { byId, bytes, counted, html, rate, redraw } from "./draw.js";
import { drawLanes } from "./lanes.js";
import { offerPlayer } from "./player.js";
import { drawSwarm, wireButtons } from "./swarm.js";
import { TAB } from "./tab.js";

const POLL_MILLIS = 1000;
const TIMEOUT_MILLIS = 5000;
const MOST_SAMPLES = 600;
const MOST_ROWS = 30;
const PAST_POLLS = 7;
const FIELDS = ["peers", "origin", "uploaded"];
const OF_THE_MOMENT = ["sources", "timeline", "neighbours"];

const main = document.querySelector("main");
let state = null;
let samples = [];
let past = [];
let asking = false;
let answeredAt = "";

async function refresh() {
  if (asking || document.hidden) return;
  asking = true;
  const next = await ask().catch(() => null);
  asking = false;
  main.classList.toggle("stale", next === null);
  if (next === null) {
    showSilence();
    return;
  }
  answeredAt = new Date().toLocaleTimeString();
  samples = (next.run === state?.run ? samples : []).concat(next.samples).slice(-MOST_SAMPLES);
  past = [...past, { at: performance.now(), peers: next.peers }].slice(-PAST_POLLS);
  state = next;
  show();
}

async function ask() {
  const query = state ? `?run=${state.run}&tab=${TAB}&after=${samples.at(-1).at}` : "";
  const signal = AbortSignal.timeout(TIMEOUT_MILLIS);
  const answer = await fetch(`dashboard/state.json${query}`, { signal });
  return answer.ok ? answer.json() : null;
}

function show() {
  const { role, summary, crowd } = state;
  main.hidden = false;
  main.classList.toggle("demo", crowd !== null);
  main.classList.toggle("with-player", state.player);
  document.title = `segswarm ${role}`;
  byId("role").textContent = role;
  byId("player").hidden = !state.player;
  byId("swarm").hidden = crowd === null;
  for (const id of OF_THE_MOMENT) byId(id).hidden = false;
  showTotals();
  showFindings(summary.findings);
  showSources(summary);
  drawLanes(state.lanes);
  showPeers();
  drawCharts(samples, role === "seed", "now");
  if (crowd) drawSwarm(crowd);
  if (state.player) offerPlayer(summary.streams[0]?.kind ?? "", state.demo);
}

/** The totals and the charts stay, as the past. All that claims to be the present goes. */
function showSilence() {
  showHealth("problem", "Not answering");
  if (state === null) return;
  past = [];
  for (const id of [...OF_THE_MOMENT, "swarm", "player"]) byId(id).hidden = true;
  for (const id of ["trackers", "streams", "peer-rows"]) redraw(id, null, () => []);
  byId("peer-count").textContent = "";
  for (const field of FIELDS) byId(`${field}-rate`).textContent = `until ${answeredAt}`;
  drawCharts(samples, state.role === "seed", answeredAt);
  drawFindings([
    {
      code: "no-answer",
      level: "problem",
      title: "The node does not answer",
      detail: `Its last answer came at ${answeredAt}. It has ended, or cannot be reached from here.`,
      advice: "Check that the process runs, and read its log. This page goes on asking.",
    },
  ]);
}

function showHealth(tone, text) {
  byId("health").className = `pill ${tone}`;
  redraw("health", text, () => [text]);
}

function showTotals() {
  const last = samples.at(-1);
  const share = offload(last, state.role === "seed");
  byId("offload").textContent = share === null ? "–" : `${(100 * share).toFixed(1)}%`;
  byId("offload-note").textContent = {
    demo: "of all viewers' bytes came from peers",
    proxy: "of all bytes came from peers",
    seed: "of the upload spared the origin",
  }[state.role];
  for (const field of FIELDS) {
    byId(`${field}-bytes`).textContent = bytes(last[field]);
    byId(`${field}-rate`).textContent = `${rate(rateAt(samples, samples.length - 1, field))} now`;
  }
}

function showFindings(findings) {
  const worst = findings[0]?.level;
  if (worst) {
    showHealth(worst, counted(findings.filter(({ level }) => level === worst).length, worst));
  } else {
    const waiting = state.summary.swarms.length > 0 ? "Searching" : "Idle";
    showHealth(...(state.peerCount > 0 ? ["good", "Sharing"] : ["", waiting]));
  }
  drawFindings(findings.length > 0 ? findings : [allClear()]);
}

function drawFindings(findings) {
  redraw("findings", findings, (all) =>
    all.map(({ code, level, title, detail, advice }) =>
      html(
        "div",
        { class: `finding ${level}`, "data-code": code },
        html("h3", {}, title),
        html("p", {}, detail),
        advice ? html("p", {}, html("b", {}, "What to do: "), advice) : "",
      ),
    ),
  );
}

function allClear() {
  const clear = (level, title, detail) => ({ code: "none", level, title, detail });
  if (state.summary.swarms.length === 0) {
    const when = state.role === "seed" ? "a stream has been read" : "a player asks for a stream";
    return clear("total", "No swarm has been joined", `Peers are looked for once ${when}.`);
  }
  if (state.peerCount === 0) {
    return clear("total", "Looking for peers", "No fault has shown so far.");
  }
  if (state.role === "seed") {
    const pays = "It fetches each segment once, so it saves from a segment's second viewer on.";
    return clear("good", "Nothing is wrong", `Peers are connected to this seeder. ${pays}`);
  }
  const idle = state.lanes.length === 0;
  return clear(
    "good",
    "Nothing is wrong",
    idle
      ? "Peers are connected. No segment is fetched until a player asks for one."
      : "Peers are connected. Somebody has to fetch each segment from the origin, so offload " +
          "grows with the swarm: at best 50% among two viewers, and 90% among ten.",
  );
}

function showSources({ trackers, streams, swarms }) {
  const row = (name, note, tone, label) =>
    html(
      "li",
      {},
      html("div", {}, name, html("small", {}, note)),
      html("span", { class: `pill ${tone}` }, label),
    );
  const totals = `${counted(streams.length, "stream")}, ${counted(swarms.length, "swarm")}`;
  const asked = swarms.length > 0;
  redraw("trackers", [trackers, asked], () =>
    trackers.map(({ url, state, reason }) =>
      asked || state !== "connecting" ? row(url, reason, state, state) : row(url, "", "", "not asked"),
    ),
  );
  redraw("streams", [streams, swarms], () => [
    ...streams.slice(0, MOST_ROWS).map(({ name, url, kind, live, fingerprint }) =>
      kind === ""
        ? row(name, url, "warning", "not read")
        : row(name, `${url}, ${kind}, fingerprint ${fingerprint}`, "", live ? "live" : "on demand"),
    ),
    ...swarms
      .filter(({ others }) => others !== null)
      .sort((one, other) => other.others - one.others)
      .slice(0, MOST_ROWS)
      .map(({ rendition, others, connected }) =>
        row(rendition, "", "", `${connected} of ${counted(others, "peer")}`),
      ),
    streams.length > MOST_ROWS || swarms.length > MOST_ROWS
      ? row("In all", "", "", totals)
      : "",
  ]);
}

function showPeers() {
  const { peers, peerCount } = state;
  const part = peers.length < peerCount ? `, of which the ${peers.length} busiest` : "";
  byId("peer-count").textContent = `${peerCount} connected${part}`;
  byId("peer-rows").parentElement.hidden = peerCount === 0;
  const cell = (style, ...content) => html("td", { class: style }, ...content);
  redraw("peer-rows", [peers, peers.map(speed)], () =>
    peers.map((peer) =>
      html(
        "tr",
        {},
        cell("", html("bdi", {}, peer.id)),
        cell("extra address", peer.address || "hidden"),
        cell("extra", ...peer.renditions.map((name) => html("div", {}, name))),
        cell("", peer.dialect, html("small", { class: "extra" }, peer.extended ? " segswarm" : "")),
        cell("number", speed(peer)),
        cell("number", bytes(peer.received)),
        cell("number", bytes(peer.sent)),
      ),
    ),
  );
}

/** How fast a peer sends to us or, if it never has, what it has been taking lately. */
function speed({ id, speed: measured, sent }) {
  if (measured > 0) return `↓ ${rate(measured)}`;
  const { at, peers } = past[0];
  const then = peers.find((peer) => peer.id === id);
  const millis = past.at(-1).at - at;
  return then && sent > then.sent ? `↑ ${rate((1000 * (sent - then.sent)) / millis)}` : "–";
}

function wireTheme() {
  const root = document.documentElement;
  byId("theme").onclick = () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    root.dataset.theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
    localStorage.setItem("segswarm-theme", root.dataset.theme);
  };
  const chosen = localStorage.getItem("segswarm-theme");
  if (chosen) root.dataset.theme = chosen;
}

wireButtons(refresh);
addEventListener("resize", () => state && (main.classList.contains("stale") ? showSilence() : show()));
document.addEventListener("visibilitychange", refresh);
setInterval(refresh, POLL_MILLIS);
refresh();
// Last, since a browser that blocks storage throws here.
wireTheme();

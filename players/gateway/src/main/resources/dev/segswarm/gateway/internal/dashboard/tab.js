// In the demo, makes this tab a peer with the browser library, and tells the dashboard how it fares.
const REPORT_MILLIS = 1000;

/** Tells this tab from the others. */
export const TAB = Math.random().toString(36).slice(2);

let swarm;

/** Joins the demo's swarm, once the library's script has run. */
export function join(tracker) {
  if (swarm) return swarm;
  const received = new Map();
  swarm = segswarm.create({ trackers: [tracker], iceServers: [] });
  swarm.on("peerConnect", ({ peerId }) => received.set(peerId, 0));
  swarm.on("peerClose", ({ peerId }) => received.delete(peerId));
  swarm.on("pieceBytesDownloaded", ({ peerId, bytes }) => {
    if (received.has(peerId)) received.set(peerId, received.get(peerId) + bytes);
  });
  setInterval(() => {
    const { peerId, httpBytes, p2pBytes } = swarm.stats();
    const from = [...received].map(([id, bytes]) => `${bytes}:${id}`);
    const query = new URLSearchParams({ tab: TAB, id: peerId ?? "", origin: httpBytes, peers: p2pBytes, from });
    fetch(`dashboard/tab?${query}`, { method: "POST" }).catch(() => {});
  }, REPORT_MILLIS);
  return swarm;
}

// Plays /play: HLS with hls.js, and DASH with Video.js. Each is fetched only when it is needed.
// In the demo it plays the origin's own URL instead, as a peer.
import { byId, html } from "./draw.js";
import { join } from "./tab.js";

const SOURCE = new URL("play", document.baseURI).href;

let offered = null;
let demo = null;
let stop = () => {};

/** Playing makes this node fetch segments, so only the demo starts unasked. */
export function offerPlayer(kind, urlsOfDemo) {
  demo = urlsOfDemo;
  if (kind === offered) return;
  offered = kind;
  if (kind === "") {
    // Asking for the manifest makes the gateway read it again, and the next state has its kind.
    curtain("The stream's manifest has not been read.", "Try again", () => fetch(SOURCE));
  } else if (kind === "smooth") {
    curtain("This page plays HLS and DASH. Open /play in a player for Smooth Streaming.", null);
  } else if (demo) {
    play();
  } else {
    curtain("", "Play");
  }
}

function curtain(note, action, onClick = play) {
  byId("curtain").hidden = false;
  byId("player-note").textContent = note;
  byId("start").hidden = action === null;
  byId("start").textContent = action;
  byId("start").onclick = onClick;
}

/** Players' messages name URLs, so only a code is shown. */
function fail(code) {
  const hadFocus = byId("player").contains(document.activeElement);
  curtain(`The stream does not play here (${code}).`, "Try again");
  if (hadFocus) byId("start").focus({ preventScroll: true });
  setTimeout(release);
}

function release() {
  stop();
  stop = () => {};
}

async function play() {
  release();
  const hadFocus = document.activeElement === byId("start");
  const screen = byId("curtain").parentElement;
  const video = html("video", { playsinline: "", controls: "" });
  video.muted = true;
  screen.replaceChildren(video, byId("curtain"));
  byId("curtain").hidden = true;
  try {
    stop = await (offered.startsWith("hls") ? playHls(video) : playDash(video));
    // The button that had the focus is hidden now.
    if (hadFocus) video.focus({ preventScroll: true });
    // Where the browser allows no autoplay, the video's own controls start it.
    video.play().catch(() => {});
  } catch {
    fail("the player could not be loaded");
  }
}

function load(src) {
  return new Promise((resolve, reject) => {
    const script = html("script", { src });
    script.onload = resolve;
    script.onerror = reject;
    document.head.append(script);
  });
}

async function playHls(video) {
  if (!window.Hls) await load("dashboard/hls.min.js");
  if (!Hls.isSupported()) {
    // An iPhone has no Media Source Extensions, and plays HLS by itself.
    video.onerror = () => fail(`media error ${video.error.code}`);
    video.src = SOURCE;
    return () => video.removeAttribute("src");
  }
  const hls = new Hls({ backBufferLength: 30 });
  hls.on(Hls.Events.ERROR, (event, error) => error.fatal && fail(error.details));
  // A build without the browser library still has the gateway.
  if (demo && !window.segswarm) await load(demo.library).catch(() => {});
  const asPeer = demo && window.segswarm;
  if (asPeer) {
    await join(demo.tracker).attach(hls);
    byId("player-way").textContent = "this tab is a peer; open another to add one";
  }
  hls.loadSource(asPeer ? demo.stream : SOURCE);
  hls.attachMedia(video);
  return () => hls.destroy();
}

async function playDash(video) {
  window.VIDEOJS_NO_DYNAMIC_STYLE = true;
  if (!window.videojs) await load("dashboard/video.min.js");
  const player = videojs(video, {
    children: ["mediaLoader"],
    autoplay: true,
    html5: { nativeTextTracks: true, vhs: { handleManifestRedirects: true } },
  });
  player.on("error", () => fail(`media error ${player.error().code}`));
  player.src({ src: SOURCE, type: "application/dash+xml" });
  await new Promise((resolve) => player.ready(resolve));
  // Video.js expects controls of its own to take the keys, and closes the element to them.
  video.controls = true;
  video.removeAttribute("tabindex");
  video.removeAttribute("role");
  return () => player.dispose();
}

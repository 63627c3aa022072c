// A site that uses the browser library. Tests script it through the functions below.
const errors = []
const warnings = []
const sockets = []
const connections = []

addEventListener('error', (event) => errors.push(`uncaught: ${event.message}`))
addEventListener('unhandledrejection', (event) => errors.push(`unhandled: ${event.reason?.message ?? event.reason?.code}`))
addEventListener('securitypolicyviolation', (event) => errors.push(`policy: ${event.violatedDirective} ${event.sourceFile}`))
console.warn = (...words) => warnings.push(words.join(' '))

for (const [name, made] of [['WebSocket', sockets], ['RTCPeerConnection', connections]]) {
  window[name] = new Proxy(window[name], { construct: (type, given) => made[made.push(new type(...given)) - 1] })
}

const openLinks = () =>
  sockets.filter((each) => each.readyState <= WebSocket.OPEN).length + connections.filter((each) => each.signalingState !== 'closed').length

const ownScripts = trustedTypesPolicy()
function trustedTypesPolicy() {
  const rules = { createScriptURL: (url) => url }
  return window.trustedTypes?.createPolicy('site', rules) ?? rules
}

const loaded = {}
function script(url) {
  return (loaded[url] ??= new Promise((onload, reject) => {
    const tag = Object.assign(document.createElement('script'), { onload, onerror: () => reject(new Error(`${url} is missing`)) })
    tag.src = ownScripts.createScriptURL(url)
    document.head.append(tag)
  }))
}
const npm = (file) => script(`/node_modules/${file}`)

/** What each player's hook adds to its requests, if the test asks for that. */
const HEADER = 'X-Viewer'
const signed = (url) => (url.includes('ticket=') ? url : `${url}${url.includes('?') ? '&' : '?'}ticket=1`)

async function shakaFrom(folder, video, { hooks }) {
  await npm(`${folder}/dist/shaka-player.compiled.js`)
  const player = new shaka.Player()
  await player.attach(video)
  player.addEventListener('error', ({ detail }) => errors.push(`Shaka ${detail.code}`))
  if (hooks) {
    player.getNetworkingEngine().registerRequestFilter((type, request) => {
      request.headers[HEADER] = 'yes'
      request.uris = request.uris.map(signed)
    })
  }
  return { player, load: (url) => void player.load(url).catch((error) => errors.push(`Shaka ${error.code}`)) }
}

/** Each makes a player, and gives the way to start it. */
const players = {
  async 'hls.js'(video, { hooks, config }) {
    await npm('hls.js/dist/hls.min.js')
    const xhrSetup = (xhr, url) => {
      xhr.open('GET', signed(url))
      xhr.setRequestHeader(HEADER, 'yes')
    }
    const player = new Hls({ maxMaxBufferLength: 20, ...(hooks && { xhrSetup }), ...config })
    player.on(Hls.Events.ERROR, (_, error) => error.fatal && errors.push(`${error.details} ${error.response?.code}`))
    player.attachMedia(video)
    return { player, load: (url) => player.loadSource(url) }
  },
  shaka: (video, options) => shakaFrom('shaka-player', video, options),
  'shaka-4': (video, options) => shakaFrom('shaka-player-4', video, options),
  async 'dash.js'(video, { hooks }) {
    await npm('dashjs/dist/modern/umd/dash.all.min.js')
    await npm('dashjs/dist/modern/umd/dash.mss.min.js')
    const player = dashjs.MediaPlayer().create()
    player.on('error', ({ error }) => errors.push(String(error.message)))
    if (hooks) player.addRequestInterceptor(async (request) => Object.assign(request, { url: signed(request.url), headers: { ...request.headers, [HEADER]: 'yes' } }))
    return { player, load: (url) => player.initialize(video, url, true) }
  },
  async 'video.js'(video, { hooks }) {
    await npm('video.js/dist/video.min.js')
    const player = videojs(video, { autoplay: true, muted: true })
    player.on('error', () => errors.push(player.error().message))
    if (hooks) {
      player.on('xhr-hooks-ready', () =>
        player.tech(true).vhs.xhr.onRequest((request) => ({ ...request, uri: signed(request.uri), headers: { ...request.headers, [HEADER]: 'yes' } })),
      )
    }
    return { player, load: (src) => player.src({ src, type: src.endsWith('.mpd') ? 'application/dash+xml' : 'application/x-mpegURL' }) }
  },
  async 'rx-player'(video, { hooks }) {
    await script('/target/rx-player.js')
    const player = new rx.default({ videoElement: video })
    player.addEventListener('error', (error) => errors.push(error.message))
    const loader = (read) => ({ url }, { resolve, reject }) => {
      fetch(signed(url), { headers: { [HEADER]: 'yes' } }).then(read).then((data) => resolve({ data }), reject)
    }
    const loaders = hooks && { manifestLoader: loader((reply) => reply.text()), segmentLoader: loader((reply) => reply.arrayBuffer()) }
    return { player, load: (url) => player.loadVideo({ url, transport: url.endsWith('.mpd') ? 'dash' : 'smooth', autoPlay: true, ...loaders }) }
  },
}

async function join(library, options) {
  await script(library)
  window.swarm = segswarm.create({ iceServers: [], ...options })
  window.fromPeers = []
  swarm.on('segmentLoaded', ({ url, peerId }) => peerId && fromPeers.push(url))
}

/** Makes a player with an element of its own. The last that was made is the one that `report` tells of. */
async function make(kind, options = {}) {
  window.video = document.body.appendChild(Object.assign(document.createElement('video'), { muted: true, autoplay: true, width: 64 }))
  Object.assign(window, await players[kind](video, options))
}

async function play(kind, url, options) {
  await make(kind, options)
  await swarm.attach(player)
  load(url)
}

function report() {
  const { buffered, currentTime } = window.video ?? {}
  return { ...window.swarm?.stats(), time: currentTime ?? 0, bufferedUntil: buffered?.length ? buffered.end(buffered.length - 1) : 0, errors, warnings }
}

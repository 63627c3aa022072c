// Plays the stream that the query names. Chromium.play documents the query, and Viewer the report.
const query = new URLSearchParams(location.search)
const src = query.get('src')
const playerConfig = JSON.parse(query.get('config') ?? '{}')
const loaderConfig = { rtcConfig: { iceServers: [] }, ...JSON.parse(query.get('loader') ?? '{}') }
const swarmId = query.get('swarmId') ?? undefined
const trackers = query.getAll('tracker')

const bytes = { http: 0, p2p: 0, uploaded: 0 }
const infoHashes = new Set()
const errors = []
let peers = 0
let stalls = 0
const told = new Promise((resolve) => { window.begin = resolve })

window.report = () => {
  let playedSeconds = 0
  for (let i = 0; i < video.played.length; i++) playedSeconds += video.played.end(i) - video.played.start(i)
  const ranges = video.buffered.length
  return {
    playedSeconds,
    bufferedUntil: ranges ? video.buffered.end(ranges - 1) : 0,
    stalls,
    httpBytes: bytes.http,
    p2pBytes: bytes.p2p,
    uploadedBytes: bytes.uploaded,
    peers,
    infoHashes: [...infoHashes],
    errors,
  }
}

WebSocket.prototype.send = new Proxy(WebSocket.prototype.send, {
  apply(send, socket, [text]) {
    const hash = JSON.parse(text).info_hash
    if (typeof hash === 'string') infoHashes.add(hash)
    return send.call(socket, text)
  },
})

async function load(...files) {
  for (const file of files) {
    const tag = document.createElement('script')
    tag.src = new URL(file, `${location.origin}/node_modules/`)
    await new Promise((resolve, reject) => {
      tag.onload = resolve
      tag.onerror = () => reject(new Error(`${file} is missing`))
      document.head.append(tag)
    })
  }
}

function counted(engine) {
  const downloaded = (source, count) => { bytes[source] += count }
  if (engine.on) {
    engine.on('piece_bytes_downloaded', downloaded)
    engine.on('piece_bytes_uploaded', (source, count) => { bytes.uploaded += count })
    engine.on('peer_connect', () => peers++)
  } else {
    engine.addEventListener('onChunkDownloaded', (count, source) => downloaded(source, count))
    engine.addEventListener('onChunkUploaded', (count) => { bytes.uploaded += count })
    engine.addEventListener('onPeerConnect', () => peers++)
  }
  return engine
}

async function oldEngine(plugIn) {
  await load('p2pml-0.6-core/build/p2p-media-loader-core.js', `p2pml-0.6-${plugIn}/build/p2p-media-loader-${plugIn}.js`)
  const loader = { trackerAnnounce: trackers, ...loaderConfig }
  return counted(new p2pml[plugIn].Engine({ loader, segments: { swarmId } }))
}

const newPlugIn = (version, name) => import(`/node_modules/p2pml-${version}-${name}/dist/p2p-media-loader-${name}.es.js`)
const newEngineConfig = { core: { announceTrackers: trackers, swarmId, ...loaderConfig } }

// A worker would take over buffers that the stock 2.x loader still shares with peers.
const hlsConfig = { enableWorker: false, ...playerConfig }

async function startHls(hls, beforeSource) {
  window.player = hls
  hls.on(Hls.Events.ERROR, (event, error) => error.fatal && errors.push(error.details))
  if (query.has('level')) {
    hls.on(Hls.Events.MANIFEST_PARSED, () => {
      hls.startLevel = Number(query.get('level'))
      hls.loadLevel = hls.startLevel
    })
  }
  if (query.has('wait')) await told
  const begunAt = performance.now()
  video.addEventListener('playing', () => { window.startupSeconds ??= (performance.now() - begunAt) / 1000 })
  await beforeSource?.()
  hls.attachMedia(video)
  hls.loadSource(src)
}

async function newStockHls(version) {
  await load('hls.js/dist/hls.min.js')
  const HlsWithPeers = (await newPlugIn(version, 'hlsjs')).HlsJsP2PEngine.injectMixin(Hls)
  const hls = new HlsWithPeers({ ...hlsConfig, p2p: newEngineConfig })
  counted(hls.p2pEngine)
  await startHls(hls)
}

async function startShaka(bind) {
  window.player = new shaka.Player()
  await player.attach(video)
  player.configure(playerConfig)
  player.addEventListener('error', ({ detail }) => {
    if (detail.severity === shaka.util.Error.Severity.CRITICAL) errors.push(`Shaka error ${detail.code}`)
  })
  bind?.(player)
  await player.load(src)
}

const players = {
  async HLS_JS() {
    await load('hls.js/dist/hls.min.js')
    await startHls(new Hls(hlsConfig))
  },
  async HLS_JS_WITH_LIBRARY() {
    await load('hls.js/dist/hls.min.js', query.get('library'))
    const hls = new Hls(hlsConfig)
    await startHls(hls, () => {
      const swarm = segswarm.create({ trackers, iceServers: [], swarmId })
      swarm.on('peerConnect', () => peers++)
      const counts = { http: 'httpBytes', p2p: 'p2pBytes', uploaded: 'uploadedBytes' }
      for (const [name, field] of Object.entries(counts)) Object.defineProperty(bytes, name, { get: () => swarm.stats()[field] })
      return swarm.attach(hls)
    })
  },
  async SHAKA() {
    await load('shaka-player/dist/shaka-player.compiled.js')
    await startShaka()
  },
  async DASH_JS() {
    await load('dashjs/dist/modern/umd/dash.all.min.js', 'dashjs/dist/modern/umd/dash.mss.min.js')
    window.player = dashjs.MediaPlayer().create()
    player.updateSettings(playerConfig)
    player.on('error', ({ error }) => errors.push(String(error.message)))
    player.initialize(video, src, video.autoplay)
  },
  async STOCK_0_6() {
    await load('hls.js-0.14/dist/hls.min.js')
    const engine = await oldEngine('hlsjs')
    const hls = new Hls({ ...hlsConfig, loader: engine.createLoaderClass() })
    p2pml.hlsjs.initHlsJsPlayer(hls)
    await startHls(hls)
  },
  STOCK_2_2: () => newStockHls('2.2'),
  STOCK_2_3: () => newStockHls('2.3'),
  async STOCK_0_6_SHAKA() {
    await load('shaka-player-2/dist/shaka-player.compiled.js')
    const engine = await oldEngine('shaka')
    await startShaka((player) => engine.initShakaPlayer(player))
  },
  async STOCK_2_2_SHAKA() {
    await load('shaka-player-4/dist/shaka-player.compiled.js')
    const { ShakaP2PEngine } = await newPlugIn('2.2', 'shaka')
    ShakaP2PEngine.registerPlugins(shaka)
    const engine = counted(new ShakaP2PEngine(newEngineConfig, shaka))
    await startShaka((player) => engine.bindShakaPlayer(player))
  },
}

const rate = Number(query.get('rate') ?? 1)
video.autoplay = rate > 0
video.addEventListener('playing', () => { video.playbackRate = rate || 1 }, { once: true })
video.addEventListener('waiting', () => { if (video.played.length && !video.seeking) stalls++ })
video.addEventListener('error', () => errors.push(video.error.message))
players[query.get('player')]().catch((error) => errors.push(String(error.message ?? error.code)))

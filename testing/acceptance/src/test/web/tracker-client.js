// Usage: node tracker-client.js URL ALLOWED_HASH OTHER_ALLOWED_HASH REFUSED_HASH
// Takes bittorrent-tracker's own client through the protocol, and prints what it saw as JSON.
import { once } from 'node:events'
import { register } from 'node:module'

// The client's WebRTC needs a native add-on, and a tracker sees nothing of it but descriptions.
const peerModule = `
  import { EventEmitter } from 'node:events'
  export default class extends EventEmitter {
    constructor({ initiator }) {
      super()
      if (initiator) queueMicrotask(() => this.emit('signal', { type: 'offer', sdp: 'v=0\\r\\ns=é' }))
    }
    signal({ type, sdp }) {
      if (type === 'offer') this.emit('signal', { type: 'answer', sdp: 'seen ' + sdp })
      else this.emit('answered', sdp)
    }
    destroy() {}
  }`
const asUrl = (source) => `data:text/javascript,${encodeURIComponent(source)}`
register(asUrl(`export const resolve = (name, context, next) => name.startsWith('@thaunknown/simple-peer')
  ? { url: ${JSON.stringify(asUrl(peerModule))}, shortCircuit: true } : next(name, context)`))
const { default: Client } = await import('bittorrent-tracker/client')

const [url, swarm, otherSwarm, refusedSwarm] = process.argv.slice(2)
const seen = { warnings: [] }

// Clients share a socket if their URLs are the same.
function client(socket, infoHash, idByte) {
  const options = { infoHash, peerId: idByte.repeat(20), announce: [`${url}/${socket}`], port: 1, wrtc: {} }
  return new Client(options).on('warning', (warning) => seen.warnings.push(warning.message))
}

const next = (emitter, event) => once(emitter, event).then(([value]) => value)

async function counts(peer, event, act) {
  act()
  const { complete, incomplete, downloaded } = await next(peer, event)
  return { complete, incomplete, downloaded }
}

const first = client('a', swarm, '00')
const second = client('b', swarm, 'ff')
await counts(first, 'update', () => first.start({ left: 1 }))
const met = new Promise((resolve) => second.once('peer', (peer) => peer.once('answered', (sdp) => resolve({ id: peer.id, sdp }))))
seen.joined = await counts(second, 'update', () => second.start({ left: 1 }))
seen.met = await met

const refused = client('b', refusedSwarm, '5c')
refused.start()
await next(refused, 'warning')
const neighbour = client('b', otherSwarm, '22')
seen.sharedSocket = await counts(neighbour, 'update', () => neighbour.start({ left: 0 }))

seen.completed = await counts(first, 'update', () => first.complete())
await counts(second, 'update', () => second.stop())
seen.scraped = await counts(first, 'scrape', () => first.scrape())
console.log(JSON.stringify(seen))
process.exit(0)

import type { Events, Options, PlayerHooks, Swarm } from './api.js'
import type { LoadPart } from './contract.js'
import { check, nodeOptions } from './options.js'
import { callerLater } from './page.js'
import { attach } from './players/attach.js'
import { PlayerStream } from './stream.js'
import { Supervisor } from './supervisor.js'

const EVENTS: (keyof Events)[] = [
  'segmentLoaded',
  'segmentError',
  'segmentAbort',
  'peerConnect',
  'peerClose',
  'pieceBytesDownloaded',
  'pieceBytesUploaded',
]

export function createSwarm(loadPart: LoadPart, options: Options = {}): Swarm {
  check(options)
  const { swarmId } = options
  let listeners: { name: string; hear: (fields: string) => void }[] = []
  const supervisor = new Supervisor(options.p2p ?? true, options.uploadWhenMetered ?? false, nodeOptions(options), loadPart, {
    listensTo: (name) => listeners.some((listener) => listener.name === name),
    emit: (name, fields) => {
      for (const listener of listeners) if (listener.name === name) listener.hear(fields)
    },
  })
  const open = (url: string, hooks: PlayerHooks) =>
    new PlayerStream(supervisor, url, typeof swarmId === 'function' ? swarmId(url) : swarmId, hooks)

  // Frozen, so that frameworks which wrap their state in proxies leave it alone.
  return Object.freeze<Swarm>({
    attach: (player) =>
      new Promise((resolve) => {
        attach(player, { open, isEnded: () => supervisor.hasEnded() })
        resolve()
      }),
    open: (url, hooks) => {
      const stream = open(url, hooks)
      return Object.freeze({
        manifestLoaded: stream.manifestLoaded.bind(stream),
        segment: stream.segment.bind(stream),
        segmentLoaded: stream.segmentLoaded.bind(stream),
        close: stream.close.bind(stream),
      })
    },
    stats: () => supervisor.stats(),
    on: (given, consumer) => {
      const name = eventNamed(given)
      if (typeof consumer !== 'function') throw new TypeError('segswarm: the listener must be a function')
      const later = callerLater()
      const listener = {
        name,
        hear: (fields: string) => {
          later(() => {
            if (listeners.indexOf(listener) >= 0) consumer(JSON.parse(fields) as Events[typeof given])
          })
        },
      }
      listeners = listeners.concat(listener)
      return () => {
        listeners = listeners.filter((each) => each !== listener)
      }
    },
    setP2p: (enabled) => {
      check({ p2p: enabled })
      supervisor.setEnabled(enabled)
    },
    destroy: () => {
      listeners = []
      supervisor.end('it was destroyed')
    },
  })
}

/** Also takes Java's spelling, `PeerConnect`, and P2P Media Loader 0.6's, `peer_connect`. */
function eventNamed(given: unknown): string {
  const letters = String(given).replace(/[_-]/g, '').toLowerCase()
  const name = EVENTS.find((each) => each.toLowerCase() === letters)
  if (!name) throw new TypeError(`segswarm: there is no event ${String(given)}; there are ${EVENTS.join(', ')}`)
  return name
}

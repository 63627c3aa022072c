// The entry of the engine's script: the compiled Java, and the browser as its platform.
import * as compiled from 'segswarm-compiled'
import type { EngineNode, Host, NodeOptions, NodeStatus, OriginRequest } from '../contract.js'
import { messageOf } from '../errors.js'
import { Channel, Channels } from './channel.js'
import { Loop } from './loop.js'
import { Origin } from './origin.js'
import { Receipts } from './receipts.js'
import { Socket } from './socket.js'

/** Milliseconds for the last words to peers and trackers. A page that is closing gets no more. */
const FAREWELL = 25

export function start(host: Host, options: NodeOptions): EngineNode {
  const open = new Set<{ close(): void }>()
  const loop = new Loop(host.fault)
  const origin = new Origin(host, loop)
  const receipts = new Receipts(loop)
  const channels = new Channels(options.iceServers, loop, open)
  const node = compiled.start(
    {
      now: () => performance.now(),
      execute: loop.execute.bind(loop),
      schedule: loop.schedule.bind(loop),
      fetch: (request, listener) => origin.fetch(JSON.parse(request) as OriginRequest, listener),
      openSocket: (url, listener) => new Socket(url, listener, loop, open),
      openChannel: (offer, listener) => new Channel(channels, offer, listener),
      verify: host.verify ?? (() => false),
      useRelays: (urls, username, credential) => {
        channels.iceServers = options.iceServers.concat(urls.length > 0 ? { urls: Array.from(urls), username, credential } : [])
      },
      token: (streamName, then) => {
        const tell = (token: unknown, failure: string) => {
          loop.execute(() => {
            then(typeof token === 'string' ? token : null, failure)
          })
        }
        Promise.resolve(streamName)
          .then(options.trackerToken)
          .then(
            (token) => {
              tell(token, 'it gave no string')
            },
            (error: unknown) => {
              tell(null, messageOf(error))
            },
          )
      },
      attest: receipts.attest.bind(receipts),
      check: receipts.check.bind(receipts),
      listensTo: host.listensTo,
      emit: host.emit,
      fault: host.fault,
    },
    options,
  )
  return {
    open: (url, swarmId) => node.open(url, swarmId),
    setConsumeOnly: (enabled) => {
      node.setConsumeOnly(enabled)
    },
    status: () => ({ ...(JSON.parse(node.status()) as NodeStatus), problem: channels.problem ?? origin.problem() }),
    isFetching: () => origin.isFetching(),
    close: () => {
      loop.run(node.leave.bind(node))
      loop.drain(FAREWELL)
      loop.run(node.release.bind(node))
      loop.end()
      origin.close()
      for (const each of open) each.close()
    },
  }
}

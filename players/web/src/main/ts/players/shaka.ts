// Shaka's plug-ins serve the whole page, and ours must not replace the site's. So only a request
// that the stream takes is led to a scheme of our own, and its filters still see the real URL.
import type { PlayerHooks, SegmentReceiver, Stream } from '../api.js'
import type { Cancel } from '../contract.js'
import type { Adapter } from './binding.js'
import { fetchAs } from './xhr.js'

const MANIFEST = 0
const SEGMENT = 1
const OTHER = 3
const MEDIA_SEGMENT = 1
const RECOVERABLE = 1
const PREFIX = 'segswarm-'

/** Shaka leaves smaller steps out of its estimate. */
const LEAST_PROGRESS = 16_000

interface Request {
  uris: string[]
  method?: string
  headers: Record<string, string>
  allowCrossSiteCredentials?: boolean
  retryParameters?: object
  timeToFirstByte?: number
  streamDataCallback?: ((data: Uint8Array) => unknown) | null
}

interface Context {
  type?: number
  segment?: { getStartTime(): number }
}

interface Reply {
  uri: string
  data: ArrayBuffer
  timeMs?: number
}

interface Operation {
  promise: Promise<Reply>
  abort(): Promise<unknown>
}

type Progress = (milliseconds: number, bytes: number, bytesLeft: number) => void
type Plugin = (uri: string, request: Request, type: number, progress: Progress) => Operation
type Filter = (type: number, request: Request) => void

interface Network {
  request(type: number, request: Request, context?: Context): Operation
  registerRequestFilter(filter: Filter): void
  unregisterRequestFilter(filter: Filter): void
  configure?(config: unknown): void
}

interface NetworkClass {
  new (onProgress?: (milliseconds: number, bytes: number) => void): Network
  registerScheme(scheme: string, plugin: Plugin, priority: undefined, reportsProgress: true): void
}

interface Player {
  getNetworkingEngine(): Network | null
  getAssetUri(): string | null
  getMediaElement(): HTMLMediaElement | null
  isLive(): boolean
  getManifestType?(): string | null
  getConfiguration(): { networking?: unknown }
  addEventListener(event: string, listener: () => void): void
}

/** What runs after all of the site's filters, once, for a request of ours. */
const lastSteps = new WeakMap<Request, () => void>()
const plugins = new WeakMap<Request, Plugin>()

const lastFilter: Filter = (_, request) => {
  const step = lastSteps.get(request)
  lastSteps.delete(request)
  step?.()
}

const dispatch: Plugin = (uri, request, type, progress) => {
  const plugin = plugins.get(request)
  if (!plugin) throw new Error(`segswarm did not ask for ${uri}`)
  return plugin(uri, request, type, progress)
}

export const shaka: Adapter<Player> = {
  methods: ['getNetworkingEngine', 'getAssetUri', 'getMediaElement'],
  install(player, binding) {
    const network = player.getNetworkingEngine()
    if (!network) return
    const Network = network.constructor as NetworkClass
    const sendAsItIs = network.request.bind(network)
    for (const scheme of ['http', 'https']) Network.registerScheme(PREFIX + scheme, dispatch, undefined, true)
    const send = (type: number, request: Request, context: Context | undefined, lastStep: () => void) => {
      network.unregisterRequestFilter(lastFilter)
      network.registerRequestFilter(lastFilter)
      lastSteps.set(request, lastStep)
      return sendAsItIs(type, request, context)
    }

    const hooks: PlayerHooks = {
      media: () => player.getMediaElement(),
      fetch: (url, init, kind) =>
        new Promise((resolve, reject) => {
          const request: Request = { uris: [url], headers: {}, allowCrossSiteCredentials: false }
          const type = kind === 'manifest' ? MANIFEST : kind === 'segment' ? SEGMENT : OTHER
          // The request goes through the filters, and is stopped before Shaka would send it.
          send(type, request, kind === 'segment' ? { type: MEDIA_SEGMENT } : undefined, () => {
            resolve(fetchAs(request.uris[0] ?? url, request.headers, !!request.allowCrossSiteCredentials, init))
            throw new Error('segswarm sends this request itself')
          }).promise.catch(reject)
        }),
    }

    /** One attempt by the page's own plug-in, without the filters, which have run already. */
    const fromOrigin = (request: Request, onProgress: Progress): Operation => {
      const bare = new Network((milliseconds, bytes) => {
        onProgress(milliseconds, bytes, 0)
      })
      bare.configure?.(player.getConfiguration().networking ?? {})
      return bare.request(SEGMENT, { ...request, retryParameters: { ...request.retryParameters, maxAttempts: 1 } })
    }

    let chunkedByManifest: boolean | undefined
    network.request = (type, request, context) => {
      const [url = ''] = request.uris
      const isSegment = type === SEGMENT && context?.type === MEDIA_SEGMENT
      const stream = (isSegment || type === MANIFEST) && (request.method ?? 'GET') === 'GET' ? binding.streamOf(player.getAssetUri(), hooks) : undefined
      if (!stream) return sendAsItIs(type, request, context)
      // A chunked segment has to reach the player piece by piece.
      const chunked = player.getManifestType?.() === 'DASH' && player.isLive() && (chunkedByManifest ?? true)
      const taken = isSegment && !chunked && /^https?:/.test(url) ? take(stream, request, context, fromOrigin) : undefined
      if (!taken) {
        const operation = sendAsItIs(type, request, context)
        operation.promise.then((reply) => {
          if (isSegment) count(stream, request, reply)
          else {
            chunkedByManifest = /availabilityTimeComplete\s*=\s*["']false/.test(new TextDecoder().decode(reply.data))
            stream.manifestLoaded(url, reply.data, reply.uri)
          }
        }, () => undefined)
        return operation
      }
      // Shaka 5 chooses the plug-in at once, and Shaka 4 after the filters.
      const mark = () => {
        request.uris = request.uris.map((uri, i) => (i === 0 && /^https?:/.test(uri) ? PREFIX + uri : uri))
      }
      plugins.set(request, taken.plugin)
      mark()
      const operation = send(type, request, context, mark)
      unmark(request)
      operation.promise.catch(taken.cancel)
      return operation
    }
    player.addEventListener('unloading', () => {
      binding.release()
    })
  },
}

/** Asks the stream for a segment. Undefined if that leaves it to the player at once. */
function take(
  stream: Stream,
  request: Request,
  context: Context,
  fromOrigin: (request: Request, onProgress: Progress) => Operation,
): { plugin: Plugin; cancel: Cancel } | undefined {
  const state = { declined: false, bytes: 0, milliseconds: 0 }
  let report: Progress | undefined
  let settle: (data?: { data: ArrayBuffer; timeMs: number }) => void
  const outcome = new Promise<Parameters<typeof settle>[0]>((resolve) => (settle = resolve))
  const receiver: Required<SegmentReceiver> = {
    progress: (loaded, total, timing) => {
      const milliseconds = timing.total - timing.firstByte
      if (!report || loaded - state.bytes < LEAST_PROGRESS || milliseconds <= state.milliseconds) return
      report(milliseconds - state.milliseconds, loaded - state.bytes, Math.max(0, total - loaded))
      Object.assign(state, { bytes: loaded, milliseconds })
    },
    done: (data, timing) => {
      if (state.bytes > 0) receiver.progress(data.byteLength, data.byteLength, timing)
      settle({ data, timeMs: timing.total })
    },
    fallback: () => {
      state.declined = true
      settle()
    },
  }
  const cancel = stream.segment({ url: request.uris[0] ?? '', range: request.headers.Range, start: context.segment?.getStartTime() }, receiver)
  if (state.declined) return undefined

  const plugin: Plugin = (_, __, ___, progress) => {
    unmark(request)
    report = progress
    const uri = request.uris[0] ?? ''
    let second: Operation | undefined
    const promise = outcome.then(async (loaded) => {
      if (!loaded) {
        second ??= fromOrigin(request, progress)
        const reply = await second.promise.catch(makeRecoverable)
        count(stream, request, reply)
        return reply
      }
      await request.streamDataCallback?.(new Uint8Array(loaded.data))
      return { ...loaded, uri, originalUri: uri, originalRequest: request, status: 200, headers: {} }
    })
    const abort = () => {
      cancel()
      // Only Shaka can make the error by which it knows an abort. This request is never sent.
      second ??= fromOrigin(request, progress)
      settle()
      return second.abort()
    }
    return { promise, abort }
  }
  return { plugin, cancel }
}

function unmark(request: Request): void {
  request.uris = request.uris.map((uri) => (uri.startsWith(PREFIX) ? uri.slice(PREFIX.length) : uri))
}

function count(stream: Stream, request: Request, reply: Reply): void {
  const total = reply.timeMs ?? 0
  stream.segmentLoaded(reply.data.byteLength, { firstByte: Math.min(total, request.timeToFirstByte ?? 0), total })
}

/** The bare engine calls its last failure critical. Shaka's plug-ins do so only for 401 and 403. */
function makeRecoverable(error: { severity?: number; data?: unknown[] }): never {
  if (error.data?.[1] !== 401 && error.data?.[1] !== 403) error.severity = RECOVERABLE
  throw error as Error
}

import type { PlayerHooks, Stream, Timing } from '../api.js'
import type { Cancel } from '../contract.js'
import { after } from '../page.js'
import type { Adapter } from './binding.js'
import { fetchAs, measure } from './xhr.js'

/** dash.js's own record of a request. Its URL is the manifest's, before any interceptor. */
interface Wish {
  url: string
  type: string
  range?: string | null
  startTime?: number
  headers?: Record<string, string>
  firstByteDate?: Date | null
}

interface Request {
  url: string
  method: string
  headers?: Record<string, string> | undefined
  credentials?: string
  range?: string
  customData: {
    request: Wish
    abort?: () => void
    onabort?: () => void
    onloadend?: (() => void) | undefined
    onprogress?: ((event: object) => void) | undefined
  }
}

interface Reply {
  url?: string
  status?: number
  statusText?: string
  headers?: object
  data?: unknown
}

interface XhrLoader {
  load: (request: Request, reply: Reply) => boolean
  abort: () => void
  getXhr: () => XMLHttpRequest | null
}

interface Parameters {
  getRequestInterceptors(): ((request: Request) => Request | Promise<Request>)[] | undefined
  getXHRWithCredentialsForType(type: string): boolean
}

/** What dash.js gives an extension as `this`. */
interface Extension {
  context: object
  factory: { getSingletonInstance(context: object, name: string): Parameters | null }
  parent: XhrLoader
}

interface MediaPlayer {
  extend(name: string, extension: (this: Extension) => Partial<XhrLoader>, override: boolean): void
  attachSource(url: string): void
  getSource(): unknown
  getVideoElement(): HTMLMediaElement
  getSettings(): { streaming: { cacheLoadThresholds?: { video?: number } } }
  on(event: string, listener: () => void): void
}

const TYPES = { manifest: 'MPD', segment: 'MediaSegment', other: 'other' }

export const dashJs: Adapter<MediaPlayer> = {
  methods: ['extend', 'attachSource', 'getVideoElement'],
  install(player, binding) {
    const lastWishes: Record<string, Wish | undefined> = {}
    let parameters: Parameters | null = null
    const hooks: PlayerHooks = {
      media: () => player.getVideoElement(),
      fetch: async (url, init, kind) => {
        const type = TYPES[kind]
        const wish = Object.assign(Object.create(lastWishes[type] ?? {}) as Wish, { url, type, range: null })
        const credentials = parameters?.getXHRWithCredentialsForType(type) ? 'include' : 'omit'
        let request: Request = { url, method: 'GET', headers: { ...wish.headers }, credentials, customData: { request: wish } }
        for (const intercept of parameters?.getRequestInterceptors() ?? []) request = await intercept(request)
        return fetchAs(request.url, request.headers, request.credentials === 'include', init)
      },
    }
    const streamNow = () => {
      try {
        return binding.streamOf(player.getSource(), hooks)
      } catch {
        // It throws while it has no source.
        return undefined
      }
    }

    player.extend('XHRLoader', function () {
      const { load, abort, getXhr } = this.parent
      let cancel: Cancel | undefined
      parameters = this.factory.getSingletonInstance(this.context, 'CustomParametersModel')
      return {
        load(request, reply) {
          const wish = request.customData.request
          const { url, type } = wish
          const stream = type === TYPES.manifest || type === TYPES.segment ? streamNow() : undefined
          cancel = undefined
          if (!stream || !(getXhr as unknown)) return load(request, reply)
          lastWishes[type] = wish
          if (type === TYPES.manifest) {
            const ended = request.customData.onloadend
            request.customData.onloadend = () => {
              if (reply.status === 200 && typeof reply.data === 'string') stream.manifestLoaded(url, reply.data, reply.url)
              ended?.()
            }
            return load(request, reply)
          }
          const leastTime = (player.getSettings().streaming.cacheLoadThresholds?.video ?? 0) + 1
          cancel = loadSegment(stream, request, reply, leastTime, () => {
            load(request, reply)
            const xhr = getXhr()
            if (xhr) measure(stream, xhr)
          })
          return true
        },
        abort() {
          cancel?.()
          abort()
        },
      }
    }, true)
    player.on('streamTeardownComplete', () => {
      binding.release()
    })
  },
}

/** @param leastTime dash.js takes a quicker response for the browser's cache, and learns nothing */
function loadSegment(stream: Stream, request: Request, reply: Reply, leastTime: number, fromOrigin: () => void): Cancel {
  const { customData } = request
  const wish = customData.request
  const askedAt = Date.now()
  let reported: number | undefined
  let stopTimer: Cancel | undefined
  const progress = (loaded: number, total: number, timing: Timing) => {
    // It leaves the first event out of its estimate, and divides the others' bytes by their times.
    if (reported === undefined) customData.onprogress?.({ loaded: 0, total, lengthComputable: total > 0, time: 1 })
    wish.firstByteDate = new Date(Math.min(Date.now(), askedAt + timing.firstByte))
    const time = Math.max(0.001, timing.total - (reported ?? timing.firstByte))
    reported = (reported ?? timing.firstByte) + time
    customData.onprogress?.({ loaded, total, lengthComputable: total > 0, time })
  }
  customData.abort = () => {
    cancel()
    customData.onabort?.()
  }
  const stop = stream.segment(
    { url: wish.url, range: wish.range ? `bytes=${wish.range}` : undefined, start: wish.startTime },
    {
      progress,
      fallback: fromOrigin,
      done: (data, timing) => {
        stopTimer = after(askedAt + leastTime - Date.now(), () => {
          progress(data.byteLength, data.byteLength, timing)
          // With a range it does not look for the browser's timing, which would be of the engine's requests.
          request.range = wish.range ?? '0-'
          Object.assign(reply, { url: request.url, status: wish.range ? 206 : 200, statusText: 'OK', headers: {}, data })
          customData.onloadend?.()
        })
      },
    },
  )
  const cancel = () => {
    stop()
    stopTimer?.()
  }
  return cancel
}

import type { FetchInit, PlayerHooks, Timing } from '../api.js'
import type { Cancel } from '../contract.js'
import { responseFrom } from '../manifest-copies.js'
import type { Adapter, Binding } from './binding.js'

interface Wish {
  url: string | undefined
  timeout?: number | undefined
  isInit?: boolean
  trackType?: string
  byteRanges?: [number, number][] | undefined
  cmcdPayload?: unknown
}

interface Loaded {
  data: unknown
  url?: string
  size?: number
  duration?: number
}

interface Callbacks {
  resolve: (loaded: Loaded) => void
  reject: (error?: unknown) => void
  fallback: () => void
  progress?: ((progress: { duration: number; size: number; totalSize: number | undefined }) => void) | undefined
}

type Loader = (wish: Wish, callbacks: Callbacks) => Cancel | undefined

interface LoadOptions {
  url?: string
  transport?: string
  mode?: string
  lowLatencyMode?: boolean
  manifestLoader?: Loader
  segmentLoader?: Loader
}

interface RxPlayer {
  loadVideo(options?: LoadOptions): void
  getVideoElement(): HTMLMediaElement | null
  addEventListener(event: string, listener: (state: string) => void): void
}

export const rxPlayer: Adapter<RxPlayer> = {
  methods: ['loadVideo', 'getVideoElement'],
  install(player, binding) {
    const loadVideo = player.loadVideo.bind(player)
    player.loadVideo = (options) => {
      // It takes no loader of ours in a worker, nor for low latency.
      const fits =
        (options?.transport === 'dash' || options?.transport === 'smooth') &&
        options.mode !== 'multithread' &&
        !options.lowLatencyMode &&
        [options.manifestLoader, options.segmentLoader].every((loader) => !loader || typeof loader === 'function')
      loadVideo(fits ? { ...options, ...loaders(player, binding, options) } : options)
    }
    player.addEventListener('playerStateChange', (state) => {
      if (state === 'STOPPED') binding.release()
    })
  },
}

function loaders(player: RxPlayer, binding: Binding, options: LoadOptions): LoadOptions {
  const manifests = options.manifestLoader ?? plainLoader('text')
  const segments = options.segmentLoader ?? plainLoader('arraybuffer')
  let lastWish: Wish | undefined
  const hooks: PlayerHooks = {
    media: () => player.getVideoElement(),
    fetch: (url, init, kind) => {
      const own = kind === 'manifest' ? options.manifestLoader : kind === 'segment' ? options.segmentLoader : undefined
      if (!own) return fetch(url, init)
      // The site's loader may change the bytes, so it gets no ranges unless the manifest has them.
      const range = lastWish?.byteRanges && /(\d+)-(\d*)/.exec(init.headers.Range ?? '')
      const byteRanges: Wish['byteRanges'] = range ? [[Number(range[1]), range[2] ? Number(range[2]) : Infinity]] : undefined
      return loadThrough(own, { ...lastWish, url, byteRanges }, init)
    },
  }
  const stream = () => binding.streamOf(options.url, hooks)
  return {
    manifestLoader: (wish, callbacks) =>
      (stream() ? manifests : (options.manifestLoader ?? noLoader))(wish, {
        ...callbacks,
        resolve: (loaded) => {
          const { data } = loaded
          if (wish.url && (typeof data === 'string' || data instanceof ArrayBuffer)) stream()?.manifestLoaded(wish.url, data, loaded.url)
          callbacks.resolve(loaded)
        },
      }),
    segmentLoader: (wish, callbacks) => {
      const current = stream()
      const [range, ...more] = wish.byteRanges ?? []
      if (!current || !wish.url || wish.isInit || more.length > 0) return (options.segmentLoader ?? noLoader)(wish, callbacks)
      lastWish = wish
      let stopFallback: Cancel | undefined
      const stop = current.segment(
        { url: wish.url, range: range && rangeHeader(range) },
        {
          progress: (size, total, timing: Timing) => callbacks.progress?.({ size, totalSize: total || undefined, duration: timing.total }),
          done: (data, timing) => {
            callbacks.resolve({ data, size: data.byteLength, duration: timing.total })
          },
          fallback: () => {
            const sentAt = performance.now()
            const resolve = (loaded: Loaded) => {
              current.segmentLoaded((loaded.data as ArrayBuffer).byteLength, { firstByte: 0, total: performance.now() - sentAt })
              callbacks.resolve(loaded)
            }
            stopFallback = segments(wish, { ...callbacks, resolve })
          },
        },
      )
      return () => {
        stop()
        stopFallback?.()
      }
    },
  }
}

const noLoader: Loader = (_, callbacks) => {
  callbacks.fallback()
  return undefined
}

/**
 * RxPlayer shows no one what its own loader gets, so the first attempt at a URL is made here. If
 * that fails, its own loader takes over, with its own errors.
 */
function plainLoader(responseType: XMLHttpRequestResponseType): Loader {
  let failedUrl: string | undefined
  return (wish, callbacks) => {
    if (!wish.url || wish.url === failedUrl || wish.cmcdPayload) return noLoader(wish, callbacks)
    const xhr = new XMLHttpRequest()
    const sentAt = performance.now()
    xhr.open('GET', wish.url)
    xhr.responseType = responseType
    xhr.timeout = Math.max(0, wish.timeout ?? 0)
    if (wish.byteRanges?.[0]) xhr.setRequestHeader('Range', rangeHeader(wish.byteRanges[0]))
    xhr.onprogress = ({ loaded, total }) => callbacks.progress?.({ size: loaded, totalSize: total || undefined, duration: performance.now() - sentAt })
    xhr.onload = xhr.onerror = xhr.ontimeout = ({ loaded }) => {
      failedUrl = xhr.status >= 200 && xhr.status < 300 ? undefined : wish.url
      if (failedUrl) callbacks.fallback()
      else callbacks.resolve({ data: xhr.response, url: xhr.responseURL, size: loaded, duration: performance.now() - sentAt })
    }
    xhr.send()
    return () => {
      xhr.abort()
    }
  }
}

function loadThrough(loader: Loader, wish: Wish & { url: string }, init: FetchInit): Promise<Response> {
  return new Promise((resolve, reject) => {
    const cancel = loader(wish, {
      resolve: ({ data, url }) => {
        const body = data instanceof Document ? new XMLSerializer().serializeToString(data) : (data as BodyInit)
        resolve(responseFrom(url ?? wish.url, body, wish.byteRanges ? 206 : 200))
      },
      reject,
      fallback: () => {
        resolve(fetch(wish.url, init))
      },
      progress: () => undefined,
    })
    init.signal.addEventListener('abort', () => cancel?.())
  })
}

function rangeHeader([first, last]: [number, number]): string {
  return `bytes=${String(first)}-${last === Infinity ? '' : String(last)}`
}

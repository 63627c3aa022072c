// hls.js keeps its own loaders, the site's included. Only their XMLHttpRequest is answered by us.
import type { FetchInit, PlayerHooks } from '../api.js'
import { responseFrom } from '../manifest-copies.js'
import type { Adapter } from './binding.js'
import { answerFrom, divert } from './xhr.js'

interface Fragment {
  url: string
  sn?: number | 'initSegment'
  type?: string
  level?: number
  start?: number
}

interface Context {
  url: string
  type?: string
  responseType: string
  frag?: Fragment
  part?: Fragment | null
  rangeStart?: number
  rangeEnd?: number
  headers?: object
}

interface Callbacks {
  onSuccess: (response: { url?: string; data?: unknown }, ...rest: unknown[]) => void
  onError: (error: { code: number; text: string }) => void
  onTimeout: () => void
}

interface Loader {
  stats: { loading: { start: number; first: number } } | null
  load(context: Context, policy: object, callbacks: Callbacks): void
  destroy(): void
}

type LoaderClass = new (config: Config) => Loader
type Setup = (this: unknown, xhr: XMLHttpRequest, ...rest: unknown[]) => unknown

interface Config {
  loader: LoaderClass
  fLoader?: LoaderClass | undefined
  pLoader?: LoaderClass | undefined
  xhrSetup?: Setup | undefined
}

interface Hls {
  config: Config
  url: string | null
  media: HTMLMediaElement | null
  levels?: { uri?: string }[]
  audioTracks?: { url?: string }[]
  on(event: string, listener: () => void): void
  loadSource(url: string): void
  attachMedia(media: HTMLMediaElement): void
}

/** The engine has its own time-outs and attempts. */
const ONE_ATTEMPT = {
  timeout: 300_000,
  maxRetry: 0,
  loadPolicy: { maxTimeToFirstByteMs: 300_000, maxLoadTimeMs: 300_000, timeoutRetry: null, errorRetry: null },
}

export const hlsJs: Adapter<Hls> = {
  methods: ['loadSource', 'attachMedia', 'on'],
  install(hls, binding) {
    const { config } = hls
    const { fLoader, pLoader } = config
    let lastFragment: Fragment | undefined

    /** A fragment loader of the player's, whose request we see before the site's `xhrSetup` does. */
    const fragmentLoader = (onXhr: (xhr: XMLHttpRequest) => void) => {
      const xhrSetup: Setup = function (xhr, ...rest) {
        onXhr(xhr)
        return config.xhrSetup?.call(this, xhr, ...rest)
      }
      return new (fLoader ?? config.loader)({ ...config, xhrSetup })
    }

    const hooks: PlayerHooks = {
      media: () => hls.media,
      fetch: (url, init, kind) =>
        new Promise((resolve, reject) => {
          if (kind === 'segment') {
            const frag = Object.create(lastFragment ?? {}, { url: { value: url } }) as Fragment
            const loader = fragmentLoader((xhr) => {
              divert(xhr, init).then(resolve, reject)
            })
            loadOnce(loader, { url, frag, part: null, responseType: 'arraybuffer', headers: {} }, init).then(resolve, reject)
          } else {
            const context = { url, type: url === hls.url ? 'manifest' : 'level', responseType: 'text' }
            resolve(kind === 'manifest' ? loadOnce(new (pLoader ?? config.loader)(config), context, init) : fetch(url, init))
          }
        }),
    }
    const stream = () => binding.streamOf(hls.url, hooks)

    config.pLoader = function () {
      const loader = new (pLoader ?? config.loader)(config)
      const load = loader.load.bind(loader)
      loader.load = (context, policy, callbacks) => {
        const { url, type } = context
        const onSuccess: Callbacks['onSuccess'] = (response, ...rest) => {
          if (type && typeof response.data === 'string') stream()?.manifestLoaded(url, response.data, response.url)
          callbacks.onSuccess(response, ...rest)
        }
        load(context, policy, { ...callbacks, onSuccess })
      }
      return loader
    } as unknown as LoaderClass

    config.fLoader = function () {
      let answer: ((xhr: XMLHttpRequest) => void) | undefined
      const loader = fragmentLoader((xhr) => answer?.(xhr))
      const load = loader.load.bind(loader)
      loader.load = (context, policy, callbacks) => {
        const { url, frag, part, rangeStart = 0, rangeEnd } = context
        const current = frag && frag.sn !== 'initSegment' && stream()
        if (current) {
          lastFragment = frag
          // A range from 0 to 0 means none.
          const range = rangeEnd ? `bytes=${String(rangeStart)}-${String(rangeEnd - 1)}` : undefined
          const request = { url, range, start: (part ?? frag).start, playlistUrl: playlistOf(hls, frag) }
          answer = (xhr) => {
            answerFrom(current, request, xhr, ({ firstByte, total }) => {
              const times = loader.stats?.loading
              if (!times) return
              times.start = performance.now() - total
              times.first = total > 0 ? times.start + firstByte : 0
            })
          }
        }
        load(context, policy, callbacks)
      }
      return loader
    } as unknown as LoaderClass

    hls.on('hlsManifestLoading', stream)
    hls.on('hlsDestroying', () => {
      binding.release()
    })
  },
}

function playlistOf(hls: Hls, { type, level = 0 }: Fragment): string | undefined {
  return type === 'main' ? hls.levels?.[level]?.uri : type === 'audio' ? hls.audioTracks?.[level]?.url : undefined
}

function loadOnce(loader: Loader, context: Context, { signal }: FetchInit): Promise<Response> {
  signal.addEventListener('abort', () => {
    loader.destroy()
  })
  return new Promise((resolve, reject) => {
    const asked = context.url
    loader.load(context, { ...ONE_ATTEMPT }, {
      onSuccess: ({ url, data }) => {
        resolve(responseFrom(url ?? asked, data as BodyInit))
      },
      onError: ({ code, text }) => {
        if (code >= 400 && code < 600) resolve(responseFrom(asked, null, code))
        else reject(new Error(text))
      },
      onTimeout: () => {
        reject(new Error('the player gave up'))
      },
    })
  })
}

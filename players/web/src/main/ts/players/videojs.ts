// Video.js lets a request bring its own XMLHttpRequest, so all of its hooks run as they did.
import type { PlayerHooks } from '../api.js'
import type { Adapter } from './binding.js'
import { answerFrom, divert } from './xhr.js'

interface RequestOptions {
  uri: string
  requestType?: string
  headers?: Record<string, string>
  withCredentials?: boolean | undefined
  timeout?: number
  xhr?: XMLHttpRequest
}

type Send = (options: RequestOptions, callback: () => void) => unknown

interface Vhs {
  xhr: Send
  source_: { src: string; type?: string }
  options_?: { withCredentials?: boolean }
  playlists?: { media(): { resolvedUri?: string } | undefined }
  on(event: string, listener: () => void): void
}

interface VideoJs {
  tech(quietly: true): { vhs?: Vhs; el(): HTMLMediaElement } | undefined
  currentSrc(): string
  on(event: string, listener: () => void): void
}

const REQUEST_TYPES = { manifest: 'hls-playlist', segment: 'segment', other: 'other' }

export const videoJs: Adapter<VideoJs> = {
  methods: ['tech', 'currentSrc', 'on'],
  install(player, binding) {
    const hook = () => {
      const tech = player.tech(true)
      const vhs = tech?.vhs
      if (!vhs) return
      const send = vhs.xhr
      const isDash = /dash/i.test(vhs.source_.type ?? '')
      let disposed = false
      const hooks: PlayerHooks = {
        media: () => tech.el(),
        fetch: (uri, init, kind) => {
          const xhr = new XMLHttpRequest()
          const response = divert(xhr, init)
          const requestType = isDash && kind === 'manifest' ? 'dash-manifest' : REQUEST_TYPES[kind]
          send({ uri, requestType, xhr, timeout: 0, headers: {}, withCredentials: vhs.options_?.withCredentials }, () => undefined)
          return response
        },
      }
      const equip = (options: RequestOptions): RequestOptions => {
        const stream = disposed ? undefined : binding.streamOf(vhs.source_.src, hooks)
        const { uri, requestType } = options
        const xhr: XMLHttpRequest & { requestTime?: number } = new XMLHttpRequest()
        if (stream && requestType === 'segment') {
          const playlistUrl = isDash ? undefined : vhs.playlists?.media()?.resolvedUri
          answerFrom(stream, { url: uri, range: options.headers?.Range, playlistUrl }, xhr, ({ total }) => {
            xhr.requestTime = Date.now() - total
          })
        } else if (stream && (requestType === 'hls-playlist' || requestType === 'dash-manifest')) {
          xhr.addEventListener('load', () => {
            if (xhr.status === 200) stream.manifestLoaded(uri, xhr.responseText, xhr.responseURL)
          })
        } else return options
        return { ...options, xhr }
      }
      // A proxy, since the site's hooks are kept as properties of this function.
      vhs.xhr = new Proxy(send, { apply: (_, __, [options, callback]: Parameters<Send>) => send(equip(options), callback) })
      vhs.on('dispose', () => {
        disposed = true
        binding.release()
      })
    }
    player.on('xhr-hooks-ready', hook)
    hook()
  },
}

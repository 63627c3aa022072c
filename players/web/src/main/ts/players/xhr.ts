// Two uses of a real XMLHttpRequest, which a player sets up with all its hooks as it always does.
import type { FetchInit, SegmentRequest, Stream, Timing } from '../api.js'
import type { Cancel } from '../contract.js'

const FAKED = ['readyState', 'status', 'response', 'responseURL']

/**
 * Has the stream answer in place of the network. If it does not, the request is sent after all.
 *
 * @param backdate makes the player's own record of the request show the given times
 */
export function answerFrom(stream: Stream, request: SegmentRequest, xhr: XMLHttpRequest, backdate: (timing: Timing) => void): void {
  const { send, abort } = nativeOf(xhr)
  let cancel: Cancel | undefined
  const fake = (...values: unknown[]) => {
    FAKED.forEach((name, i) => Object.defineProperty(xhr, name, { value: values[i], configurable: true }))
  }
  const fire = (type: string, loaded = 0, total = 0) => xhr.dispatchEvent(new ProgressEvent(type, { loaded, total, lengthComputable: total > 0 }))
  const unfake = () => {
    cancel = undefined
    for (const name of FAKED) Reflect.deleteProperty(xhr, name)
  }
  xhr.send = () => {
    const askedAt = performance.now()
    const outcome = { open: true }
    const stop = stream.segment(request, {
      progress: (loaded, total, timing) => {
        fake(xhr.LOADING, 200, null, request.url)
        fire('readystatechange')
        backdate(timing)
        fire('progress', loaded, total)
      },
      done: (data, timing) => {
        const size = data.byteLength
        cancel = undefined
        backdate(timing)
        fake(xhr.DONE, request.range ? 206 : 200, data, request.url)
        for (const type of ['readystatechange', 'load', 'loadend']) fire(type, size, size)
      },
      fallback: () => {
        outcome.open = false
        unfake()
        // The time that we took is not the origin's.
        if (performance.now() - askedAt > 1) backdate({ firstByte: 0, total: 0 })
        measure(stream, xhr)
        send()
      },
    })
    if (outcome.open) cancel = stop
  }
  xhr.abort = () => {
    const stop = cancel
    unfake()
    abort()
    if (!stop) return
    stop()
    fire('abort')
    fire('loadend')
  }
}

/** Tells the stream of a request for a segment that is about to be sent. */
export function measure(stream: Stream, xhr: XMLHttpRequest): void {
  const sentAt = performance.now()
  let firstByte: number | undefined
  xhr.addEventListener('readystatechange', () => (firstByte ??= performance.now() - sentAt))
  // Its size is in the event, as the player may have given the buffer to a worker by now.
  xhr.addEventListener('load', ({ loaded }) => {
    if (xhr.status < 300) stream.segmentLoaded(loaded, { firstByte: firstByte ?? 0, total: performance.now() - sentAt })
  })
}

/** Sends by `fetch`, which gives bytes as they arrive, what the player sets up on the object. */
export function divert(xhr: XMLHttpRequest, init: FetchInit): Promise<Response> {
  const { open } = nativeOf(xhr)
  const headers = new Headers()
  let target = ''
  return new Promise((resolve) => {
    xhr.open = (method: string, url: string | URL) => {
      target = String(url)
      open(method, url, true)
    }
    xhr.setRequestHeader = (name, value) => {
      headers.append(name, value)
    }
    xhr.send = () => {
      resolve(fetchAs(target, headers, xhr.withCredentials, init))
    }
  })
}

/** Makes a request of the engine's with a player's URL, headers and credentials. */
export function fetchAs(url: string, own: HeadersInit | undefined, withCredentials: boolean, init: FetchInit): Promise<Response> {
  const headers = new Headers(own)
  headers.delete('Range')
  for (const [name, value] of Object.entries(init.headers)) headers.set(name, value)
  return fetch(url, { headers, signal: init.signal, credentials: withCredentials ? 'include' : 'same-origin' })
}

function nativeOf(xhr: XMLHttpRequest) {
  const { prototype } = XMLHttpRequest
  return { open: prototype.open.bind(xhr), send: prototype.send.bind(xhr), abort: prototype.abort.bind(xhr) }
}

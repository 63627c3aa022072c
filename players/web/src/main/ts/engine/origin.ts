import type { Cancel, Host, OriginRequest } from '../contract.js'
import { messageOf } from '../errors.js'
import type { Loop } from './loop.js'

/** A shorter response arrives in a burst, which says nothing of the link's speed. */
const LEAST_TIMED_BYTES = 64_000

export interface ResponseListener {
  onHead(url: string, length: number, total: number, rangeIgnored: boolean, headers: string[]): void
  onData(bytes: Int8Array): void
  onEnd(): void
  onFailure(code: string, status: number, reason: string): void
}

class Failure extends Error {
  constructor(
    readonly code: 'TIMEOUT' | 'HTTP_STATUS' | 'NETWORK' | 'LIMIT',
    message: string,
    readonly status = 0,
  ) {
    super(message)
  }
}

/** The engine's requests to the origin. */
export class Origin {
  private readonly transfers = new Map<AbortController, OriginRequest>()

  /** The servers that answer only requests without `Range`. */
  private readonly refusingRanges = new Set<string>()

  constructor(
    private readonly host: Host,
    private readonly loop: Loop,
  ) {}

  problem(): string | undefined {
    return this.refusingRanges.size > 0 ? "the origin's CORS rules forbid Range, so only whole segments can be fetched" : undefined
  }

  isFetching(): boolean {
    return Array.from(this.transfers.values()).some((request) => request.kind === 'SEGMENT')
  }

  fetch(request: OriginRequest, listener: ResponseListener): Cancel {
    const control = new AbortController()
    let stopTimer: Cancel | undefined
    const end = () => {
      stopTimer?.()
      this.transfers.delete(control)
      control.abort()
    }
    const tell = (call: () => void) => {
      if (!control.signal.aborted) this.loop.run(call)
    }
    const fail = (error: unknown) => {
      const failure = error instanceof Failure ? error : new Failure('NETWORK', `could not be fetched: ${messageOf(error)}`)
      tell(() => {
        end()
        listener.onFailure(failure.code, failure.status, failure.message)
      })
    }
    const expect = (limit: number) => {
      stopTimer?.()
      control.signal.throwIfAborted()
      stopTimer = this.loop.schedule(limit, () => {
        fail(new Failure('TIMEOUT', `was silent for ${String(limit)} ms`))
      })
    }
    this.transfers.set(control, request)
    expect(request.firstByteTimeout)
    this.transfer(request, control.signal, listener, tell, expect).then(() => {
      tell(() => {
        end()
        listener.onEnd()
      })
    }, fail)
    return end
  }

  close(): void {
    for (const control of this.transfers.keys()) control.abort()
    this.transfers.clear()
  }

  private async transfer(
    request: OriginRequest,
    signal: AbortSignal,
    listener: ResponseListener,
    tell: (call: () => void) => void,
    expect: (limit: number) => void,
  ): Promise<void> {
    const askedAt = performance.now()
    const response = await this.ask(request, signal)
    if (!response.ok) throw new Failure('HTTP_STATUS', `answered ${String(response.status)}`, response.status)
    const { skip, wanted, length, total } = extentOf(request, response)
    const tooLong = () => new Failure('LIMIT', `is over the limit of ${String(request.maxBytes)} bytes`)
    if (length > request.maxBytes) throw tooLong()
    const headers: string[] = []
    response.headers.forEach((value, name) => headers.push(name, value))
    tell(() => {
      listener.onHead(response.url || request.url, length, total, !!request.range && response.status !== 206, headers)
    })

    const speed = request.kind === 'SEGMENT' && length >= LEAST_TIMED_BYTES ? this.host.speed : undefined
    const reader = response.body?.getReader()
    let position = -skip
    speed?.transferBegan(performance.now() - askedAt)
    try {
      while (reader && (position < wanted || response.status === 206)) {
        expect(request.idleTimeout)
        const { value } = await reader.read()
        if (!value) break
        speed?.received(value.length)
        const part = value.subarray(Math.max(0, -position), Math.max(0, Math.min(value.length, wanted - position)))
        position += value.length
        if (Math.min(position, wanted) > request.maxBytes) throw tooLong()
        if (length >= 0 && Math.min(position, wanted) > length) throw new Failure('NETWORK', 'is longer than it said')
        if (part.length === 0) continue
        tell(() => {
          listener.onData(new Int8Array(part.buffer, part.byteOffset, part.length))
        })
      }
    } finally {
      speed?.transferEnded()
    }
    if (position < Math.max(0, length)) throw new Failure('NETWORK', 'ended early')
  }

  /** A refusal by CORS looks like any other failure, so only asking without `Range` can tell. */
  private async ask(request: OriginRequest, signal: AbortSignal): Promise<Response> {
    const send = (headers: Record<string, string>) => this.host.fetch(request, { headers, signal })
    const server = new URL(request.url).origin
    if (!request.range || this.refusingRanges.has(server)) return send({})
    try {
      return await send({ Range: `bytes=${request.range}` })
    } catch (error) {
      if (error instanceof DOMException && error.name === 'AbortError') throw error
    }
    const whole = await send({})
    try {
      // The first failure may have been chance.
      const second = await send({ Range: `bytes=${request.range}` })
      void whole.body?.cancel().catch(() => undefined)
      return second
    } catch {
      if (!signal.aborted) this.refusingRanges.add(server)
      return whole
    }
  }
}

/** Which of a response's bytes were asked for. `length` and `total` are -1 if they are not known. */
function extentOf(request: OriginRequest, response: Response) {
  const [first = 0, last = Infinity] = (request.range ?? '').split('-').filter(Boolean).map(Number)
  const header = (name: string) => response.headers.get(name) ?? ''
  // CORS hides Content-Encoding, and the length of compressed text is not that of its bytes.
  const mayBeCompressed = request.kind !== 'SEGMENT' || header('content-encoding') !== '' || /^text\/|xml|json/.test(header('content-type'))
  const stated = /^\d+$/.test(header('content-length')) && !mayBeCompressed ? Number(header('content-length')) : -1
  const wanted = last - first + 1
  if (response.status !== 206) {
    if (stated >= 0 && first > 0 && first >= stated) throw new Failure('HTTP_STATUS', 'is shorter than the range', 416)
    return { skip: first, wanted, length: stated < 0 ? -1 : Math.min(wanted, stated - first), total: stated }
  }
  const [, from = first, whole] = /^bytes (\d+)-\d+\/(\d+)?/.exec(header('content-range')) ?? []
  if (Number(from) !== first) throw new Failure('NETWORK', 'answered with another range')
  const length = stated < 0 ? -1 : Math.min(wanted, stated)
  // Where CORS hides Content-Range, a response that is shorter than the range shows the end.
  return { skip: 0, wanted, length, total: whole ? Number(whole) : length >= 0 && length < wanted ? first + length : -1 }
}

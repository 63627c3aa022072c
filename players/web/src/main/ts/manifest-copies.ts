import { after } from './page.js'

/** More than a player keeps open at once. The top manifest is kept besides. */
const MAX_COPIES = 8

/** How long a blocking reload of the engine waits for the player's, before it is sent too. */
const SHARED_RELOAD_WAIT = 2000

interface Copy {
  /** As the player asked for it. */
  url: string
  finalUrl: string
  body: string | ArrayBuffer
  loadedAt: number
  /** Whether the running engine has yet to be told of it. */
  news: boolean
  /** Whether it may answer the engine's next request. */
  unread: boolean
}

/** The manifests that a player has loaded, kept so that the engine need not load them again. */
export class ManifestCopies {
  private readonly copies = new Map<string, Copy>()
  private readonly waiting = new Map<(copy: Copy) => void, string>()

  constructor(private readonly topUrl: string) {}

  add(url: string, body: string | ArrayBuffer, finalUrl: string): void {
    const copy = { url, finalUrl, body, loadedAt: performance.now(), news: true, unread: true }
    this.copies.delete(bare(url))
    this.copies.set(bare(url), copy)
    const others = Array.from(this.copies.keys()).filter((key) => key !== bare(this.topUrl))
    for (const key of others.slice(0, -MAX_COPIES)) this.copies.delete(key)
    this.waiting.forEach((wanted, give) => {
      if (answers(copy, wanted)) give(copy)
    })
  }

  /** Makes news of them all again, for an engine that has just started. */
  renew(): void {
    this.copies.forEach((copy) => (copy.news = copy.unread = true))
  }

  /** Tells the engine of the new copies. Those that it then does not ask for have gone stale. */
  announce(tell: (url: string, then: () => void) => void): void {
    this.copies.forEach((copy) => {
      if (!copy.news) return
      copy.news = false
      tell(copy.url, () => (copy.unread = false))
    })
  }

  /** Answers the engine with a copy that it has not read, or with whichever comes first. */
  fetch(url: string, signal: AbortSignal, fromOrigin: () => Promise<Response>): Promise<Response> {
    const last = Array.from(this.copies.values()).find((copy) => answers(copy, url))
    if (last?.unread) return Promise.resolve(read(last))
    const playerFollows = last && isBlocking(last.url) && performance.now() - last.loadedAt < SHARED_RELOAD_WAIT
    return new Promise((resolve, reject) => {
      const give = (copy: Copy) => {
        this.waiting.delete(give)
        resolve(read(copy))
      }
      const send = () => {
        fromOrigin().then((response) => {
          this.waiting.delete(give)
          resolve(response)
        }, reject)
      }
      this.waiting.set(give, url)
      const cancel = playerFollows && isBlocking(url) ? after(SHARED_RELOAD_WAIT, send) : undefined
      if (!cancel) send()
      // The engine aborts each request when it has ended, also when it succeeded.
      signal.addEventListener('abort', () => {
        this.waiting.delete(give)
        cancel?.()
      })
    })
  }
}

/** A response that seems to come from a URL. */
export function responseFrom(url: string, body: BodyInit | null, status = 200): Response {
  return Object.defineProperty(new Response(body, { status }), 'url', { value: url })
}

function read(copy: Copy): Response {
  copy.unread = false
  return responseFrom(bare(copy.finalUrl), copy.body)
}

/** A delta update means nothing without the playlist before it, so it answers only a request for one. */
function answers(copy: Copy, url: string): boolean {
  const same = bare(url) === bare(copy.url) || bare(url) === bare(copy.finalUrl)
  return same && (isDelta(url) || !isDelta(copy.url))
}

function isDelta(url: string): boolean {
  return /[?&]_HLS_skip=/.test(url)
}

function isBlocking(url: string): boolean {
  return /[?&]_HLS_msn=/.test(url)
}

/** Without the parameters that belong to one request. */
function bare(url: string): string {
  return url.replace(/#.*/, '').replace(/([?&])(?:(?:_HLS_\w+|CMCD)=[^&]*(?:&|$))+/g, '$1').replace(/[?&]$/, '')
}

import type { FetchInit, PlayerHooks, SegmentReceiver, SegmentRequest, Stream, Timing } from './api.js'
import type { Cancel, Edition, EngineStream, OriginRequest } from './contract.js'
import { messageOf } from './errors.js'
import { ManifestCopies } from './manifest-copies.js'
import { absolute } from './options.js'
import { callerLater, listen, outsideZone } from './page.js'
import { type Outcome, SegmentLoad } from './segment-load.js'
import type { Member, Supervisor } from './supervisor.js'
import { Viewing, VIEWING_EVENTS } from './viewing.js'

/** The part of a player's buffer that is never spent on waiting for the engine to get ready. */
const RESERVE = 3000

/** The engine needs a moment to read a playlist that has just arrived, and may need a request. */
const LEAST_READING_TIME = 100
const MOST_READING_TIME = 2500

/** After so many segments in a row that the engine failed at and the player got, it is left out. */
const MAX_FAILURES = 3

/** For how long. It may only have met a bad moment of the origin. */
const FAILURE_PAUSE = 60_000

/** A manifest shows its format within so many characters. */
const HEAD_LENGTH = 100

const MEDIA_EVENTS = ['canplay', 'volumechange', ...VIEWING_EVENTS]
const NOTHING: Cancel = () => undefined

/** Joins one player's stream to the node, whenever there is one. */
export class PlayerStream implements Stream, Member {
  readonly url: string
  edition: Edition | undefined
  problem: string | undefined
  private readonly copies: ManifestCopies
  private readonly viewing = new Viewing()
  private readonly loads = new Set<SegmentLoad>()
  private readonly playlists = new Set<string>()
  private engine: EngineStream | undefined
  private unreadManifests = 0
  private watched: { media: HTMLMediaElement; stop: Cancel } | undefined
  private lastFailure: string | undefined
  private failures = 0
  private leftOutUntil = 0
  private closed = false

  constructor(
    private readonly supervisor: Supervisor,
    url: string,
    private readonly swarmId: string | undefined,
    private readonly hooks: PlayerHooks,
  ) {
    this.url = absolute(url.trim())
    this.copies = new ManifestCopies(this.url)
    supervisor.add(this)
    this.join()
  }

  media(): HTMLMediaElement | null | undefined {
    try {
      return this.hooks.media()
    } catch {
      // Some players throw until they have an element.
      return undefined
    }
  }

  manifestLoaded(url: string, body: string | ArrayBuffer, finalUrl?: string): void {
    if (this.closed) return
    this.copies.add(absolute(url), typeof body === 'string' ? body : body.slice(0), absolute(finalUrl?.length ? finalUrl : url))
    this.edition ??= editionFor(body)
    this.watchMedia()
    this.join()
    this.readManifests()
  }

  segment(request: SegmentRequest, receiver: SegmentReceiver): Cancel {
    const load: SegmentLoad = new SegmentLoad(this.supervisor, () => this.media(), request, receiver, (outcome) => {
      this.loads.delete(load)
      this.note(outcome)
    })
    if (!this.closed) {
      // A player that was attached late has shown no manifest.
      this.edition ??= request.playlistUrl ? 'hls' : 'all'
      this.watchMedia()
      this.supervisor.wake()
      this.join()
    }
    const spare = load.ahead() - RESERVE
    const patience = this.engine
      ? Math.min(Math.max(spare, LEAST_READING_TIME), MOST_READING_TIME)
      : Math.min(spare, this.supervisor.patience())
    if (this.closed || patience <= 0 || this.isLeftOut()) {
      receiver.fallback()
      return NOTHING
    }
    this.loads.add(load)
    load.wait(patience)
    if (this.engine && request.playlistUrl && !this.playlists.has(request.playlistUrl)) this.read(request.playlistUrl)
    this.startLoads()
    return () => {
      load.cancel()
    }
  }

  segmentLoaded(bytes: number, timing: Timing): void {
    this.supervisor.addHttpBytes(bytes)
    this.viewing.add('HTTP_BYTES', bytes)
    this.supervisor.speed.add(bytes, timing)
    if (this.lastFailure !== undefined && ++this.failures >= MAX_FAILURES) {
      this.leaveOut(`only the player itself can load this stream: ${this.lastFailure}`)
    }
    this.lastFailure = undefined
  }

  close(): void {
    if (this.closed) return
    this.closed = true
    this.watched?.stop()
    this.leave()
    this.supervisor.remove(this)
  }

  fetch(request: OriginRequest, init: FetchInit): Promise<Response> {
    const kind = request.kind === 'MANIFEST' ? 'manifest' : request.kind === 'SEGMENT' ? 'segment' : 'other'
    const send = () => Promise.resolve().then(() => this.hooks.fetch?.(request.url, init, kind) ?? fetch(request.url, init))
    return kind === 'manifest' ? this.copies.fetch(request.url, init.signal, send) : send()
  }

  onNodeChanged(): void {
    if (this.supervisor.node) {
      this.join()
      return
    }
    this.engine = undefined
    this.leave()
    if (!this.supervisor.isWanted()) {
      this.watched?.stop()
      this.watched = undefined
    }
  }

  private join(): void {
    const node = this.supervisor.node
    if (!node || this.engine || this.closed || this.isLeftOut() || !this.supervisor.reads(this.edition)) return
    try {
      this.engine = outsideZone(() => node.open(this.url, this.swarmId ?? null))
    } catch (error) {
      this.leaveOut(`this stream cannot be shared: ${messageOf(error)}`)
      return
    }
    this.problem = undefined
    this.unreadManifests = 0
    this.playlists.clear()
    this.copies.renew()
    this.readManifests()
    this.startLoads()
  }

  private leave(): void {
    const engine = this.engine
    this.engine = undefined
    this.loads.forEach((load) => {
      load.fallBack()
    })
    this.supervisor.guard(() => engine?.close())
  }

  private leaveOut(problem: string): void {
    this.problem = problem
    this.failures = 0
    this.leftOutUntil = performance.now() + FAILURE_PAUSE
    this.leave()
  }

  private isLeftOut(): boolean {
    return performance.now() < this.leftOutUntil
  }

  private note(outcome: Outcome): void {
    if (outcome.by === 'engine') this.failures = 0
    this.lastFailure = outcome.by === 'failure' ? outcome.reason : undefined
  }

  private report(): void {
    const engine = this.engine
    if (!engine) return
    this.supervisor.guard(() => {
      this.viewing.handOver(engine.count.bind(engine))
    })
  }

  private readManifests(): void {
    if (!this.engine) return
    this.copies.announce((url, then) => {
      this.read(url, then)
    })
  }

  /** Has the engine read a manifest. Segments wait for that, since it may be what lists them. */
  private read(url: string, then?: () => void): void {
    const engine = this.engine
    const later = outsideZone(callerLater)
    const end = () => {
      later(() => {
        if (this.engine !== engine) return
        then?.()
        this.unreadManifests--
        this.startLoads()
      })
    }
    if (!/[?&]_HLS_/.test(url)) this.playlists.add(url)
    this.unreadManifests++
    this.supervisor.guard(() => engine?.request(url, '', 0, 1, { onHead: NOTHING, onData: NOTHING, onEnd: end, onFailure: end }))
  }

  private startLoads(): void {
    const engine = this.engine
    if (!engine || this.unreadManifests > 0) return
    this.loads.forEach((load) => {
      load.start(engine)
    })
  }

  /** The engine is fetched once the element can play, so that it takes nothing from the start. */
  private watchMedia(): void {
    const media = this.media()
    if (!media || !this.supervisor.isWanted()) return
    const look = () => {
      if (media.readyState >= media.HAVE_FUTURE_DATA) this.supervisor.load()
    }
    if (this.watched?.media !== media) {
      this.watched?.stop()
      const stop = listen(media, MEDIA_EVENTS, ({ type }) => {
        if (VIEWING_EVENTS.indexOf(type) >= 0) this.viewing.hear(type, media)
        this.report()
        if (type === 'timeupdate') return
        look()
        if (type === 'play') this.supervisor.wake()
        else this.supervisor.review()
      })
      this.watched = { media, stop }
    }
    look()
  }
}

function editionFor(manifest: string | ArrayBuffer): Edition {
  const head = typeof manifest === 'string' ? manifest.slice(0, HEAD_LENGTH) : String.fromCharCode(...new Uint8Array(manifest.slice(0, HEAD_LENGTH)))
  return head.indexOf('#EXTM3U') >= 0 ? 'hls' : head.indexOf('<') >= 0 ? 'dash' : 'all'
}

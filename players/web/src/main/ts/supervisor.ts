import type { FetchInit, Stats } from './api.js'
import type { Cancel, Edition, Engine, EngineNode, Host, LoadPart, NodeOptions, NodeStatus, OriginRequest, Verify } from './contract.js'
import { messageOf } from './errors.js'
import { OriginSpeed } from './origin-speed.js'
import { after, connection, isMetered, listen, obstacle, outsideZone } from './page.js'

/** How long players with a good buffer wait for the engine's script, all told. */
const ENGINE_PATIENCE = 2500

/** The pause before a script that failed to load is asked for again. */
const LOAD_PAUSE = 30_000

/** An open peer connection keeps a computer awake, so links end after a pause of this length. */
const LONG_PAUSE = 120_000

/** The node starts anew after a defect, but not for ever. */
const MAX_FAULTS = 3

/** A stream, as the supervisor sees it. */
export interface Member {
  url: string
  /** The engine that it needs, once that is known. */
  edition: Edition | undefined
  media(): HTMLMediaElement | null | undefined
  fetch(request: OriginRequest, init: FetchInit): Promise<Response>
  /** The node has started or ended, or is no longer expected. */
  onNodeChanged(): void
  problem: string | undefined
}

export type EventSink = Pick<Host, 'listensTo' | 'emit'>

/** Loads the engine, and runs a node for as long as the viewer, the page and the players allow. */
export class Supervisor {
  readonly speed = new OriginSpeed()
  node: EngineNode | undefined
  private readonly members = new Set<Member>()
  private readonly totals = { httpBytes: 0, p2pBytes: 0, uploadedBytes: 0 }
  private readonly watchers: Cancel[] = []
  private ended = obstacle()
  private parts: { edition: Edition; engine: Engine; verify: Verify | undefined } | undefined
  private loading = false
  private askedAt = -Infinity
  private loadProblem: string | undefined
  private asleep: string | undefined
  private frozen = false
  private uploading = false
  private faults = 0
  private pauseTimer: Cancel | undefined

  constructor(
    private enabled: boolean,
    private readonly uploadWhenMetered: boolean,
    private readonly options: NodeOptions,
    private readonly loadPart: LoadPart,
    private readonly events: EventSink,
  ) {
    if (this.ended) return
    const review = (event: Event) => {
      if (event.type === 'pagehide' || event.type === 'freeze') this.frozen = true
      if (event.type === 'pageshow' || event.type === 'resume') this.frozen = false
      this.review()
    }
    const link = connection()
    this.watchers.push(
      listen(window, ['pagehide', 'pageshow'], review),
      listen(document, ['freeze', 'resume', 'visibilitychange'], review),
    )
    if (link?.addEventListener) this.watchers.push(listen(link as EventTarget, ['change'], review))
  }

  /** Whether there is a node, or there may be one. */
  isWanted(): boolean {
    return this.enabled && !this.ended && !this.frozen
  }

  /** Whether the engine that is loaded reads a stream's manifests. */
  reads(edition: Edition | undefined): boolean {
    return !!this.parts && (this.parts.edition === 'all' || this.parts.edition === edition)
  }

  hasEnded(): boolean {
    return this.ended !== undefined
  }

  /** How much longer the engine's script is worth waiting for. */
  patience(): number {
    return this.loading && this.isWanted() ? this.askedAt + ENGINE_PATIENCE - performance.now() : 0
  }

  add(member: Member): void {
    if (this.ended) return
    this.members.add(member)
    this.wake()
  }

  remove(member: Member): void {
    this.members.delete(member)
    this.review()
  }

  setEnabled(enabled: boolean): void {
    this.enabled = enabled
    if (this.members.size > 0) this.load()
    this.review()
  }

  /** A player has shown that it is in use. */
  wake(): void {
    this.pauseTimer?.()
    this.pauseTimer = this.asleep = undefined
    this.review()
  }

  /** Fetches the engine. Called once that can no longer delay a first frame. */
  load(): void {
    const needed = new Set(Array.from(this.members, (member) => member.edition))
    needed.delete(undefined)
    const edition = needed.size > ((this.options.operatorTracker ?? this.options.hashList ?? this.options.trustedKey) ? 0 : 1) ? 'all' : Array.from(needed)[0]
    const resting = this.loadProblem !== undefined && performance.now() - this.askedAt < LOAD_PAUSE
    if (!edition || this.reads(edition) || this.loading || resting || !this.isWanted()) return
    this.loading = true
    this.askedAt = performance.now()
    outsideZone(() => {
      void Promise.all([this.loadPart(edition), (this.options.trustedKey ?? this.options.operatorTracker) ? this.loadPart('signatures') : undefined])
        .then(
          ([engine, signatures]) => {
            if (this.node) this.stop()
            this.parts = this.ended ? undefined : { edition, engine, verify: signatures?.verify }
            this.loadProblem = undefined
          },
          (error: unknown) => {
            this.loadProblem = `the engine could not be loaded: ${messageOf(error)}`
          },
        )
        .then(() => {
          // In a task of its own, as running the script has made this one long already.
          after(0, () => {
            this.loading = false
            this.review()
            if (!this.node) this.tellMembers()
          })
        })
    })
  }

  /** Calls into the engine. If that throws, the node is given up and the result is undefined. */
  guard<T>(call: () => T): T | undefined {
    try {
      return outsideZone(call)
    } catch (error) {
      this.fault(messageOf(error))
      return undefined
    }
  }

  addHttpBytes(bytes: number): void {
    this.totals.httpBytes += bytes
  }

  stats(): Stats {
    const status = this.guard(() => this.node?.status())
    return {
      httpBytes: this.totals.httpBytes + (status?.httpBytes ?? 0),
      p2pBytes: this.totals.p2pBytes + (status?.p2pBytes ?? 0),
      uploadedBytes: this.totals.uploadedBytes + (status?.uploadedBytes ?? 0),
      peers: status?.peers ?? 0,
      uploading: !!this.node && this.uploading,
      trackers: status?.trackers ?? [],
      problem: this.problem(status) ?? null,
      peerId: status?.peerId ?? null,
    }
  }

  /** For good. */
  end(reason: string): void {
    this.ended ??= reason
    for (const stop of this.watchers.splice(0)) stop()
    this.review()
    this.tellMembers()
    this.members.clear()
    this.parts = undefined
  }

  /** Brings the node into line with what is allowed now. */
  review(): void {
    const runs = this.isWanted() && !this.asleep && this.members.size > 0
    if (runs && !this.node && !this.loading) this.start()
    if (!runs && this.node) this.stop()
    const media = Array.from(this.members, (member) => member.media())
    const playing = media.filter((each) => each && !each.paused && !each.ended)
    if (!this.node || playing.length > 0) {
      this.pauseTimer?.()
      this.pauseTimer = undefined
    } else {
      this.pauseTimer ??= after(LONG_PAUSE, () => {
        this.asleep = 'playback has been paused for long'
        this.review()
      })
    }
    if (!this.node) return
    // A hidden page's timers run late unless it can be heard, and peers would wait for it.
    const throttled = document.hidden && !playing.some((each) => each && !each.muted && each.volume > 0)
    const uploading = !throttled && (this.uploadWhenMetered || !isMetered())
    if (uploading !== this.uploading) {
      this.uploading = uploading
      this.guard(() => this.node?.setConsumeOnly(!uploading))
    }
  }

  private start(): void {
    const parts = this.parts
    if (!parts) return
    const host: Host = {
      listensTo: this.events.listensTo,
      emit: this.events.emit,
      speed: this.speed,
      verify: parts.verify,
      fault: (message) => {
        this.fault(message)
      },
      fetch: (request, init) => {
        const member = Array.from(this.members).find((each) => each.url === request.stream)
        return member ? member.fetch(request, init) : fetch(request.url, init)
      },
    }
    this.uploading = true
    try {
      this.node = outsideZone(() => parts.engine.start(host, this.options))
    } catch (error) {
      this.end(`the engine could not start: ${messageOf(error)}`)
      return
    }
    this.tellMembers()
  }

  private stop(): void {
    const node = this.node
    this.node = undefined
    try {
      outsideZone(() => {
        const status = node?.status()
        this.totals.httpBytes += status?.httpBytes ?? 0
        this.totals.p2pBytes += status?.p2pBytes ?? 0
        this.totals.uploadedBytes += status?.uploadedBytes ?? 0
      })
    } catch {
      // A node that is broken still has to be closed.
    }
    outsideZone(() => node?.close())
    this.tellMembers()
  }

  private fault(message: string): void {
    const broken = this.node
    console.warn(`segswarm: the engine failed: ${message}`)
    after(0, () => {
      if (!broken || this.node !== broken) return
      if (++this.faults >= MAX_FAULTS) this.end(`the engine failed: ${message}`)
      else {
        this.asleep = `the engine failed, and starts anew: ${message}`
        this.review()
      }
    })
  }

  private tellMembers(): void {
    for (const member of Array.from(this.members)) member.onNodeChanged()
  }

  private problem(status: NodeStatus | undefined): string | undefined {
    if (this.ended) return this.ended
    if (!this.enabled) return 'P2P is switched off'
    if (this.frozen) return 'the page is frozen'
    if (this.loadProblem) return this.loadProblem
    if (!status) return this.asleep ?? (this.parts ? undefined : 'the engine is not loaded yet')
    const down = status.trackers.filter((tracker) => tracker.reason && tracker.state !== 'connected')
    if (down[0] && down.length === status.trackers.length) return `no tracker can be used: ${down[0].reason}`
    return Array.from(this.members).find((member) => member.problem)?.problem ?? status.problem
  }
}

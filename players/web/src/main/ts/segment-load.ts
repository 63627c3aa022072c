import type { SegmentReceiver, SegmentRequest, Timing } from './api.js'
import type { Cancel, EngineStream } from './contract.js'
import { after, callerLater, secondsAhead } from './page.js'
import type { Supervisor } from './supervisor.js'

/** The engine waits 4.5 s for peers at most. After this, it is silent only if the origin is. */
const LONGEST_WAIT = 6000

/** Players give a silent origin 10 to 30 s, and then have their own ways to go on. */
const LONGEST_SILENCE = 20_000

/** With less than this in the buffer, an engine that is not even fetching has had its chance. */
const LAST_MOMENT = 1000

const WATCH_EVERY = 500

/** As often as browsers report a request's progress. */
const PROGRESS_EVERY = 50

/** How a load ended: by the engine, without it, or with a failure of the engine's. */
export type Outcome = { by: 'engine' | 'player' } | { by: 'failure'; reason: string }

/** One request of a player. Whatever goes wrong, the player is told to fetch the segment itself. */
export class SegmentLoad {
  private readonly later = callerLater()
  private readonly askedAt = performance.now()
  private readonly aheadAtFirst: number
  private readonly chunks: Int8Array[] = []
  private loaded = 0
  private heardAt = 0
  private reportedAt = -Infinity
  private timer: Cancel | undefined
  private transfer: Cancel | undefined
  private over = false
  private cancelled = false

  constructor(
    private readonly supervisor: Supervisor,
    private readonly media: () => HTMLMediaElement | null | undefined,
    private readonly request: SegmentRequest,
    private readonly receiver: SegmentReceiver,
    private readonly onEnd: (outcome: Outcome) => void,
  ) {
    this.aheadAtFirst = this.ahead()
  }

  /** Milliseconds of media that the player has before it needs this segment. */
  ahead(): number {
    const media = this.media()
    return media ? secondsAhead(media, this.request.start) * 1000 : 0
  }

  /** Falls back unless it is started in time. */
  wait(milliseconds: number): void {
    this.timer = after(milliseconds, () => {
      this.fallBack()
    })
  }

  start(stream: EngineStream): void {
    if (this.over || this.transfer) return
    const range = (this.request.range ?? '').replace(/^bytes=/, '')
    const rate = Math.max(0, this.media()?.playbackRate ?? 1)
    let total = 0
    this.timer?.()
    this.heardAt = performance.now()
    this.watch()
    this.transfer = this.supervisor.guard(() =>
      stream.request(this.request.url, range, this.ahead(), rate, {
        onHead: (length) => (total = Math.max(0, length)),
        onData: (bytes) => {
          this.take(bytes, total)
        },
        onEnd: () => {
          this.deliver()
        },
        onFailure: (code, reason) => {
          this.fallBack(code === 'ABORTED' ? undefined : reason)
        },
      }),
    )
    if (!this.transfer) this.fallBack()
  }

  fallBack(failure?: string): void {
    this.finish(failure === undefined ? { by: 'player' } : { by: 'failure', reason: failure }, () => {
      this.receiver.fallback()
    })
  }

  cancel(): void {
    this.cancelled = true
    this.finish({ by: 'player' }, () => undefined)
  }

  private take(bytes: Int8Array, total: number): void {
    this.chunks.push(bytes)
    this.loaded += bytes.length
    this.heardAt = performance.now()
    if (this.heardAt - this.reportedAt < PROGRESS_EVERY) return
    this.reportedAt = this.heardAt
    this.later(() => {
      if (!this.over) this.receiver.progress?.(this.loaded, total, this.timing())
    })
  }

  private deliver(): void {
    this.finish({ by: 'engine' }, () => {
      // A copy, since players hand their buffers to workers, which empties them.
      const data = new Int8Array(this.loaded)
      let at = 0
      for (const chunk of this.chunks.splice(0)) {
        data.set(chunk, at)
        at += chunk.length
      }
      this.receiver.done(data.buffer, this.timing())
    })
  }

  /** A player that ran dry while it waited is told the truth, so that it may choose less. */
  private timing(): Timing {
    const elapsed = performance.now() - this.askedAt
    const timing = this.supervisor.speed.timingOf(this.loaded, elapsed)
    if (elapsed > this.aheadAtFirst) timing.total = Math.max(timing.total, elapsed)
    return timing
  }

  private watch(): void {
    this.timer = after(WATCH_EVERY, () => {
      const silence = performance.now() - this.heardAt
      const overdue = silence > (this.ahead() < LAST_MOMENT ? LAST_MOMENT : LONGEST_WAIT)
      const neglected = overdue && !this.supervisor.node?.isFetching()
      if (neglected || silence > LONGEST_SILENCE) this.fallBack('it was not answered in time')
      else this.watch()
    })
  }

  private finish(outcome: Outcome, tell: () => void): void {
    if (this.over) return
    this.over = true
    this.timer?.()
    this.later(() => {
      if (this.supervisor.node) this.supervisor.guard(() => this.transfer?.())
      this.onEnd(outcome)
      if (!this.cancelled) tell()
    })
  }
}

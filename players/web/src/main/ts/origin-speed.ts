import type { Timing } from './api.js'
import type { SpeedMeter } from './contract.js'

/** Transfer time after which a sample counts for a third; players' own fast averages are alike. */
const MEMORY = 3000

/** The weight of the newest wait for a first byte. */
const FIRST_BYTE_WEIGHT = 0.3

/**
 * How fast the origin is. A player chooses its quality by the times of its requests, and must not
 * see the cache as a fast link, nor the wait for a peer as a slow one.
 */
export class OriginSpeed implements SpeedMeter {
  private bytes = 0
  private milliseconds = 0
  private firstByte: number | undefined
  private transfers = 0
  private countedUntil = 0

  /** Takes a whole transfer that a player made. */
  add(bytes: number, timing: Timing): void {
    if (!(timing.total >= timing.firstByte && timing.firstByte >= 0)) return
    this.addFirstByte(timing.firstByte)
    this.addRun(bytes, timing.total - timing.firstByte)
  }

  transferBegan(firstByte: number): void {
    this.addFirstByte(firstByte)
    if (this.transfers++ === 0) this.countedUntil = performance.now()
  }

  received(bytes: number): void {
    const now = performance.now()
    this.addRun(bytes, now - this.countedUntil)
    this.countedUntil = now
  }

  transferEnded(): void {
    this.transfers--
  }

  /** What so many bytes would take. Until that is known, it is what they did take. */
  timingOf(bytes: number, elapsed: number): Timing {
    const firstByte = this.firstByte ?? 0
    const body = this.bytes > 0 ? (bytes * this.milliseconds) / this.bytes : elapsed
    return { firstByte, total: firstByte + Math.max(1, body) }
  }

  private addRun(bytes: number, milliseconds: number): void {
    const kept = Math.exp(-milliseconds / MEMORY)
    this.bytes = this.bytes * kept + bytes
    this.milliseconds = this.milliseconds * kept + milliseconds
  }

  private addFirstByte(wait: number): void {
    const usual = this.firstByte ?? wait
    this.firstByte = usual + FIRST_BYTE_WEIGHT * (wait - usual)
  }
}

/** What an operator's tracker is told of a viewer, by the names of `ViewerReport.Figure`. */
export type Figure = 'HTTP_BYTES' | 'PLAY_MILLIS' | 'STALLS' | 'STALL_MILLIS' | 'STARTS' | 'STARTUP_MILLIS'

export const VIEWING_EVENTS = ['play', 'playing', 'timeupdate', 'waiting', 'seeking', 'pause', 'ended']

/** Counts how playing goes, by the element's events. It keeps the counts until an engine takes them. */
export class Viewing {
  private readonly counts = new Map<Figure, number>()
  private state: 'idle' | 'playing' | 'stalled' | undefined
  private since = performance.now()
  private started = false

  add(figure: Figure, more: number): void {
    this.counts.set(figure, (this.counts.get(figure) ?? 0) + more)
  }

  /** Takes one of `VIEWING_EVENTS`. The wait after a seek is no stall. */
  hear(type: string, media: HTMLMediaElement): void {
    const passed = performance.now() - this.since
    // A player that was attached late is playing already.
    const state = this.state ?? (type === 'timeupdate' && !media.paused && media.currentTime > 0 ? 'playing' : 'idle')
    if (type === 'playing' && !this.started) {
      this.add('STARTS', 1)
      this.add('STARTUP_MILLIS', passed)
    }
    if (state === 'playing') this.add('PLAY_MILLIS', passed)
    if (state === 'stalled') this.add('STALL_MILLIS', passed)
    this.started ||= type === 'playing' || state === 'playing'
    if (type === 'playing') this.state = 'playing'
    else if (type === 'waiting' && state === 'playing') {
      this.state = 'stalled'
      this.add('STALLS', 1)
    } else this.state = type === 'timeupdate' || type === 'waiting' ? state : 'idle'
    // A start is timed from the source, or from the viewer's click.
    if (this.started || (type === 'play' && !media.autoplay)) this.since += passed
  }

  handOver(take: (figure: Figure, more: number) => void): void {
    this.counts.forEach((more, figure) => {
      take(figure, Math.round(more))
    })
    this.counts.clear()
  }
}

import type { Cancel } from '../contract.js'
import { messageOf } from '../errors.js'

/** The engine gives way to the page after so many milliseconds, which is half a frame. */
const SLICE = 8

/** The engine's event loop. Tasks run as microtasks, which a hidden tab does not slow down. */
export class Loop {
  private readonly timers = new Set<ReturnType<typeof setTimeout>>()
  private readonly pause = new MessageChannel()
  private tasks: (() => void)[] = []
  private next = 0
  private due = false
  private ended = false

  constructor(private readonly onFault: (message: string) => void) {
    this.pause.port1.onmessage = () => {
      this.drain(SLICE)
    }
  }

  execute(task: () => void): void {
    if (this.ended) return
    this.tasks.push(task)
    if (this.due) return
    this.due = true
    queueMicrotask(() => {
      this.drain(SLICE)
    })
  }

  schedule(delay: number, task: () => void): Cancel {
    if (this.ended) return () => undefined
    // Browsers cut fractions off, and a task that runs early would only set its timer again.
    const timer = setTimeout(() => {
      this.timers.delete(timer)
      this.run(task)
    }, Math.ceil(delay))
    this.timers.add(timer)
    return () => {
      clearTimeout(timer)
      this.timers.delete(timer)
    }
  }

  /** Runs a task now, unless the loop has ended. Not for use within another. */
  run(task: () => void): void {
    try {
      if (!this.ended) task()
    } catch (error) {
      this.onFault(messageOf(error))
    }
  }

  /** Runs waiting tasks for some milliseconds at most, and leaves the rest for later. */
  drain(limit: number): void {
    const until = performance.now() + limit
    for (let task = this.tasks[this.next]; task; task = this.tasks[this.next]) {
      if (performance.now() > until) {
        this.tasks = this.tasks.slice(this.next)
        this.next = 0
        this.pause.port2.postMessage(null)
        return
      }
      this.next++
      this.run(task)
    }
    this.tasks = []
    this.next = 0
    this.due = false
  }

  end(): void {
    this.ended = true
    this.tasks = []
    this.timers.forEach((timer) => {
      clearTimeout(timer)
    })
    this.pause.port1.close()
  }
}

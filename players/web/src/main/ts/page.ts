// What the page and the browser allow just now.
import type { Cancel } from './contract.js'

interface Zone {
  run<T>(task: () => T): T
}

declare const Zone: { root?: Zone; current?: Zone } | undefined
const zones = () => (typeof Zone === 'undefined' ? undefined : Zone)

/** Under zone.js each timer and event would have Angular look for changes, unless it is set up here. */
export function outsideZone<T>(task: () => T): T {
  const root = zones()?.root
  return root ? root.run(task) : task()
}

/** Gives a way to call back later in the caller's zone, once the engine's own task has ended. */
export function callerLater(): (task: () => void) => void {
  const zone = zones()?.current
  return (task) => {
    void Promise.resolve().then(() => {
      if (zone) zone.run(task)
      else task()
    })
  }
}

export function after(milliseconds: number, task: () => void): Cancel {
  const timer = outsideZone(() => setTimeout(task, milliseconds))
  return () => {
    clearTimeout(timer)
  }
}

export function listen(target: EventTarget, types: string[], listener: (event: Event) => void): Cancel {
  outsideZone(() => {
    for (const type of types) target.addEventListener(type, listener, true)
  })
  return () => {
    for (const type of types) target.removeEventListener(type, listener, true)
  }
}

/** Why the engine cannot run here, if it cannot. */
export function obstacle(): string | undefined {
  if (typeof document === 'undefined') return 'this is not a page'
  if (typeof RTCPeerConnection !== 'function') return 'this browser has no WebRTC'
  try {
    // The engine's patterns look behind, and it is the newest feature that it needs.
    new RegExp('(?<!a)')
    return typeof BigInt64Array === 'function' && typeof queueMicrotask === 'function' ? undefined : 'this browser is too old'
  } catch {
    return 'this browser is too old'
  }
}

export function connection(): (Partial<EventTarget> & { type?: string; saveData?: boolean }) | undefined {
  return (navigator as { connection?: object }).connection
}

export function isMetered(): boolean {
  const link = connection()
  return link?.type === 'cellular' || link?.saveData === true
}

/** How many seconds the element can play before it has nothing, or reaches `start`. */
export function secondsAhead(media: HTMLMediaElement, start = Infinity): number {
  const { buffered, currentTime } = media
  let end = currentTime
  for (let i = 0; i < buffered.length; i++) {
    // Players jump over gaps of less than half a second.
    if (buffered.start(i) <= end + 0.5) end = Math.max(end, buffered.end(i))
  }
  return Math.max(0, Math.min(end, start) - currentTime)
}

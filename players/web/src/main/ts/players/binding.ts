import type { PlayerHooks, Stream } from '../api.js'

/** A swarm, as a player's hooks see it. */
export interface Opener {
  open(url: string, hooks: PlayerHooks): Stream
  isEnded(): boolean
}

/**
 * Leads from a player to its current stream. Hooks are put into a player once, and stay: they do
 * nothing after their swarm has ended, and serve the next that the player is attached to.
 */
export class Binding {
  private current: { url: string; stream: Stream } | undefined

  constructor(private opener: Opener) {}

  rebind(opener: Opener): void {
    this.release()
    this.opener = opener
  }

  /** The stream of the player's source. Undefined if it has none, or the swarm has ended. */
  streamOf(url: unknown, hooks: PlayerHooks): Stream | undefined {
    if (this.opener.isEnded() || url !== this.current?.url) {
      const old = this.current
      // The new one opens first, so that the node and its links outlive the change.
      this.current = typeof url === 'string' && url ? this.open(url, hooks) : undefined
      old?.stream.close()
    }
    return this.current?.stream
  }

  release(): void {
    this.current?.stream.close()
    this.current = undefined
  }

  private open(url: string, hooks: PlayerHooks) {
    try {
      return this.opener.isEnded() ? undefined : { url, stream: this.opener.open(url, hooks) }
    } catch (error) {
      // The page's function for the swarm id may throw.
      console.warn('segswarm: the stream is not shared', error)
      return undefined
    }
  }
}

/** The hooks for one kind of player. */
export interface Adapter<Player> {
  /** Methods that only this kind has together. */
  methods: (keyof Player & string)[]
  install(player: Player, binding: Binding): void
}

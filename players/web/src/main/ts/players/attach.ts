import { type Adapter, Binding, type Opener } from './binding.js'
import { dashJs } from './dashjs.js'
import { hlsJs } from './hlsjs.js'
import { rxPlayer } from './rxplayer.js'
import { shaka } from './shaka.js'
import { videoJs } from './videojs.js'

const bindings = new WeakMap<object, Binding>()

export function attach(given: unknown, opener: Opener): void {
  // Vue hands out proxies, and a player's own code compares and fills the object behind them.
  const player = ((given as { __v_raw?: object } | null | undefined)?.__v_raw ?? given ?? {}) as Record<string, unknown>
  const adapters = [hlsJs, shaka, dashJs, videoJs, rxPlayer] as unknown as Adapter<Record<string, unknown>>[]
  const adapter = adapters.find(({ methods }) => methods.every((name) => typeof player[name] === 'function'))
  if (!adapter) {
    throw new TypeError("segswarm: attach takes an instance of Hls, shaka.Player, dash.js's MediaPlayer, Video.js or RxPlayer")
  }
  if (opener.isEnded()) return
  const known = bindings.get(player)
  if (known) {
    known.rebind(opener)
    return
  }
  const binding = new Binding(opener)
  adapter.install(player, binding)
  bindings.set(player, binding)
}

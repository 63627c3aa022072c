// The entry of the ES module. Importing it does nothing, so a server may.
import type { Options, Swarm } from './api.js'
import type { LoadPart, Parts } from './contract.js'
import { createSwarm } from './swarm.js'

export type * from './api.js'

const PARTS: { [Name in keyof Parts]: () => Promise<Parts[Name]> } = {
  hls: () => import('part:hls'),
  dash: () => import('part:dash'),
  all: () => import('part:all'),
  signatures: () => import('part:signatures'),
}
const loadPart: LoadPart = (name) => PARTS[name]()

/** Makes a node. It contacts no one until a player has begun to play. */
export function create(options?: Options): Swarm {
  return createSwarm(loadPart, options)
}

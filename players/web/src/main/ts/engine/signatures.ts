// A script of its own, since few sites sign their segments.
import * as ed25519 from '@noble/ed25519'
import { sha512 } from '@noble/hashes/sha2.js'
import type { Verify } from '../contract.js'

const KEY_BYTES = 32

export const verify: Verify = (key, message, signature) => {
  ed25519.hashes.sha512 = sha512
  try {
    const raw = new Uint8Array(key.subarray(-KEY_BYTES))
    return ed25519.verify(new Uint8Array(signature), new Uint8Array(message), raw, { zip215: false })
  } catch {
    return false
  }
}

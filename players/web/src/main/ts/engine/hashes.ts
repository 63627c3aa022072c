import { sha1 } from '@noble/hashes/legacy.js'
import { sha256 } from '@noble/hashes/sha2.js'

/** For `MessageDigest`, by the JDK's names. SHA-1 makes the names of swarms. */
export function createHash(algorithm: string): object | null {
  return algorithm === 'SHA-256' ? sha256.create() : algorithm === 'SHA-1' ? sha1.create() : null
}

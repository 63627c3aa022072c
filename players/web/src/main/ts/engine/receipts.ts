// Receipts are signed and checked by WebCrypto, off the main thread. Where that lacks Ed25519, as on an
// insecure page, they go unsigned: they still guard the bytes, but are no evidence against anyone.
import type { Loop } from './loop.js'

const ALGORITHM = 'Ed25519'

export type Attested = (key: Int8Array, signature: Int8Array) => void

export class Receipts {
  private keys: Promise<{ secret: CryptoKey; shown: ArrayBuffer }> | undefined

  constructor(private readonly loop: Loop) {}

  attest(message: Int8Array, then: Attested): void {
    void sign((this.keys ??= newKeys()), new Uint8Array(message))
      .catch(() => [new ArrayBuffer(0), new ArrayBuffer(0)] as const)
      .then(([key, signature]) => {
        this.loop.execute(() => {
          then(new Int8Array(key), new Int8Array(signature))
        })
      })
  }

  check(message: Int8Array, key: Int8Array, signature: Int8Array, ifValid: () => void): void {
    isValid(new Uint8Array(message), new Uint8Array(key), new Uint8Array(signature)).then(
      (valid) => {
        if (valid) this.loop.execute(ifValid)
      },
      () => undefined,
    )
  }
}

type Bytes = Uint8Array<ArrayBuffer>

async function newKeys(): Promise<{ secret: CryptoKey; shown: ArrayBuffer }> {
  const pair = await crypto.subtle.generateKey(ALGORITHM, false, ['sign', 'verify'])
  return { secret: pair.privateKey, shown: await crypto.subtle.exportKey('raw', pair.publicKey) }
}

async function sign(keys: ReturnType<typeof newKeys>, message: Bytes): Promise<readonly [ArrayBuffer, ArrayBuffer]> {
  const { secret, shown } = await keys
  return [shown, await crypto.subtle.sign(ALGORITHM, secret, message)]
}

async function isValid(message: Bytes, key: Bytes, signature: Bytes): Promise<boolean> {
  const imported = await crypto.subtle.importKey('raw', key, ALGORITHM, false, ['verify'])
  return crypto.subtle.verify(ALGORITHM, imported, signature, message)
}

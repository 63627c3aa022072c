// The entry of the classic script, whose exports become the global `segswarm`.
import type { Options, Swarm } from './api.js'
import type { LoadPart, Parts } from './contract.js'
import { createSwarm } from './swarm.js'

/** Filled in by the build: each part's file, which lies beside this one, and its hash. */
declare const PART_FILES: Record<keyof Parts, { file: string; integrity: string }>

interface ScriptPolicy {
  createScriptURL(url: string): string
}

const own = typeof document === 'undefined' ? null : (document.currentScript as HTMLScriptElement | null)
const loaded = new Map<keyof Parts, Promise<unknown>>()
let policy: ScriptPolicy | undefined

const loadPart: LoadPart = <Name extends keyof Parts>(name: Name) => {
  const part = loaded.get(name) ?? runScript(name)
  loaded.set(name, part)
  return part as Promise<Parts[Name]>
}

/** By a script element, since the syntax of `import()` would stop old browsers from reading this file. */
function runScript(name: keyof Parts): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const script: HTMLScriptElement & { segswarmPart?: unknown } = document.createElement('script')
    const { file, integrity } = PART_FILES[name]
    if (!own?.src) throw new Error('segswarm.js was not loaded by a script tag of its own')
    if (own.nonce) script.nonce = own.nonce
    if (own.crossOrigin !== null) script.crossOrigin = own.crossOrigin
    if (own.integrity) script.integrity = integrity
    script.onload = script.onerror = () => {
      script.remove()
      if (script.segswarmPart) resolve(script.segswarmPart)
      else {
        loaded.delete(name)
        reject(new Error(`${script.src} did not run`))
      }
    }
    setSource(script, new URL(file, own.src).href)
    document.head.appendChild(script)
  })
}

function setSource(script: HTMLScriptElement, url: string): void {
  const trustedTypes = (window as { trustedTypes?: { createPolicy(name: string, rules: ScriptPolicy): ScriptPolicy } }).trustedTypes
  try {
    policy ??= trustedTypes?.createPolicy('segswarm', { createScriptURL: (same) => same })
  } catch {
    // The page lists its policies without ours. Its default policy may still allow the URL.
  }
  script.src = policy ? policy.createScriptURL(url) : url
}

export function create(options?: Options): Swarm {
  return createSwarm(loadPart, options)
}

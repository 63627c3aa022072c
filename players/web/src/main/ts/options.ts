import type { Options } from './api.js'
import type { NodeOptions } from './contract.js'

const PUBLIC_STUN = [{ urls: ['stun:stun.l.google.com:19302', 'stun:global.stun.twilio.com:3478'] }]

/** A player on demand buffers up to 60 MB, and its peers are seldom further from it than that. */
const CACHE_BYTES = 128e6

/** As on a JVM. */
const MAX_PEERS = 16

/** An Ed25519 key in X.509 form has 44 bytes, of which the first 12 are always the same. */
const PUBLIC_KEY = /^MCowBQYDK2VwAyEA[A-Za-z0-9+/]{43}=$/

type Rule = [description: string, holds: (value: unknown) => boolean]

const isText = (value: unknown): value is string => typeof value === 'string' && value.trim() !== ''
const isTracker = (url: unknown) => isText(url) && isUrl(url, /^\s*wss?:\/\/[^#]+$/i)
const chosenName: Rule = ['a name of 1 to 64 printable characters, and no URL', (value) => isText(value) && /^(?!\*$|.*:\/\/)[ -~\xa0-\uffff]{1,64}$/.test(value)]
const flag: Rule = ['true or false', (value) => typeof value === 'boolean']

const RULES: Record<keyof Options, Rule> = {
  trackers: [
    'a list of one or more ws:// or wss:// URLs',
    (value) => isListOf(value, isTracker) && value.length > 0,
  ],
  iceServers: ['a list of objects whose urls begin with stun:, turn: or turns:', (value) => isListOf(value, isIceServer)],
  swarmId: ['a string that is not empty, or a function', (value) => isText(value) || typeof value === 'function'],
  uploadLimit: ['a number of bits per second, 1 or more', (value) => typeof value === 'number' && value >= 1],
  p2p: flag,
  uploadWhenMetered: flag,
  cacheBytes: ['a whole number, 0 or more', (value) => isWhole(value, 0, Number.MAX_SAFE_INTEGER)],
  maxPeers: ['a whole number from 1 to 500', (value) => isWhole(value, 1, 500)],
  hashList: ['an http:// or https:// URL', (value) => isText(value) && isUrl(absolute(value), /^https?:/i)],
  trustedKey: ['an Ed25519 public key in PEM form', (value) => isText(value) && PUBLIC_KEY.test(base64Of(value))],
  operatorTracker: ['a ws:// or wss:// URL', isTracker],
  streamName: chosenName,
  trackerToken: ['a function', (value) => typeof value === 'function'],
  group: chosenName,
  groupOnly: flag,
}

/** Throws for a bad option, with its name. The message shows no value, since some hold tokens. */
export function check(options: unknown): asserts options is Options {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError('segswarm: the options must be an object')
  }
  const names = Object.keys(RULES)
  for (const name of Object.keys(options)) {
    if (names.indexOf(name) < 0) {
      throw new TypeError(`segswarm: there is no option ${name}; there are ${names.join(', ')}`)
    }
    const [description, holds] = RULES[name as keyof Options]
    const value = (options as Record<string, unknown>)[name]
    if (value !== undefined && !holds(value)) throw new TypeError(`segswarm: ${name} must be ${description}`)
  }
  const { operatorTracker, trackerToken, group, groupOnly, trackers = [] } = options as Options
  if (groupOnly && !group) throw new TypeError('segswarm: groupOnly needs a group')
  if ((trackerToken ?? group) && !operatorTracker) throw new TypeError('segswarm: trackerToken and group need an operatorTracker')
  if ((trackerToken ?? groupOnly) && trackers.some((url) => url !== operatorTracker)) {
    throw new TypeError('segswarm: with trackerToken or groupOnly, trackers must name only the operatorTracker')
  }
}

/** A copy with the defaults filled in, which later changes to the page's objects do not reach. */
export function nodeOptions(options: Options): NodeOptions {
  const key = options.trustedKey && atob(base64Of(options.trustedKey))
  return {
    trackers: Array.from(options.trackers ?? [], (url) => new URL(url).href),
    iceServers: JSON.parse(JSON.stringify(options.iceServers ?? PUBLIC_STUN)) as RTCIceServer[],
    uploadLimit: options.uploadLimit ?? Infinity,
    cacheBytes: options.cacheBytes ?? CACHE_BYTES,
    maxPeers: options.maxPeers ?? MAX_PEERS,
    hashList: options.hashList ? absolute(options.hashList) : null,
    trustedKey: key ? new Int8Array(key.split('').map((byte) => byte.charCodeAt(0))) : null,
    operatorTracker: options.operatorTracker ? new URL(options.operatorTracker).href : null,
    streamName: options.streamName ?? null,
    trackerToken: options.trackerToken ?? null,
    group: options.group ?? null,
    groupOnly: options.groupOnly ?? false,
  }
}

/** An absolute URL stays as it is spelled, since swarms and segments are found by their text. */
export function absolute(url: string): string {
  if (/^[a-z][\w+.-]*:/i.test(url) || typeof document === 'undefined') return url
  try {
    return new URL(url, document.baseURI).href
  } catch {
    return url
  }
}

function isListOf(value: unknown, holds: (item: unknown) => boolean): value is unknown[] {
  return Array.isArray(value) && value.every(holds)
}

function isWhole(value: unknown, least: number, most: number): boolean {
  return typeof value === 'number' && value % 1 === 0 && value >= least && value <= most
}

function isUrl(url: string, form: RegExp): boolean {
  try {
    return form.test(url) && new URL(url).host !== ''
  } catch {
    return false
  }
}

function isIceServer(server: unknown): boolean {
  const urls = (server as Partial<RTCIceServer> | null)?.urls
  return isListOf(Array.isArray(urls) ? urls : [urls], (url) => isText(url) && /^(stun|turn)s?:./.test(url))
}

function base64Of(pem: string): string {
  return pem.replace(/-----[A-Z ]*-----|\s/g, '')
}

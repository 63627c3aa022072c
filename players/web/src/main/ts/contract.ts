// What the first script and the engine's script expect of each other.
import type { FetchInit, TrackerStatus } from './api.js'

export type Cancel = () => void

export interface NodeOptions {
  trackers: string[]
  iceServers: RTCIceServer[]
  uploadLimit: number
  cacheBytes: number
  maxPeers: number
  hashList: string | null
  trustedKey: Int8Array | null
  operatorTracker: string | null
  streamName: string | null
  trackerToken: ((streamName: string) => string | Promise<string>) | null
  group: string | null
  groupOnly: boolean
}

export interface OriginRequest {
  kind: 'MANIFEST' | 'KEY' | 'SEGMENT' | 'OTHER'
  url: string
  /** The URL of the top manifest that led here, or empty. */
  stream: string
  /** Such as `0-499` or `500-`. */
  range?: string
  firstByteTimeout: number
  idleTimeout: number
  maxBytes: number
}

export type Verify = (key: Int8Array, message: Int8Array, signature: Int8Array) => boolean

/** Learns the origin's speed from the transfers that share the link to it. */
export interface SpeedMeter {
  transferBegan(firstByte: number): void
  received(bytes: number): void
  transferEnded(): void
}

/** The page, as the engine sees it. */
export interface Host {
  fetch(request: OriginRequest, init: FetchInit): Promise<Response>
  speed: SpeedMeter
  verify: Verify | undefined
  listensTo: (event: string) => boolean
  emit: (event: string, fields: string) => void
  fault: (message: string) => void
}

export interface NodeStatus {
  peerId: string
  httpBytes: number
  p2pBytes: number
  uploadedBytes: number
  peers: number
  trackers: TrackerStatus[]
  problem: string | undefined
}

export interface Sink {
  onHead(length: number): void
  /** The bytes are shared with the cache, and must be copied. */
  onData(bytes: Int8Array): void
  onEnd(): void
  onFailure(code: string, reason: string): void
}

export interface EngineStream {
  request(url: string, range: string, buffered: number, rate: number, sink: Sink): Cancel
  /** Adds to a figure of the reports to an operator's tracker. */
  count(figure: string, more: number): void
  close(): void
}

/** Its methods may throw, and must not be called from within its own calls to the page. */
export interface EngineNode {
  open(url: string, swarmId: string | null): EngineStream
  setConsumeOnly(enabled: boolean): void
  status(): NodeStatus
  /** Whether a segment is being fetched from the origin. */
  isFetching(): boolean
  close(): void
}

export interface Engine {
  start: (host: Host, options: NodeOptions) => EngineNode
}

/** The builds of the engine, by the manifests that they read. `dash` reads Smooth Streaming too, and only `all` has operators and hash lists. */
export type Edition = 'hls' | 'dash' | 'all'

/** The scripts that are loaded later, by name. */
export interface Parts extends Record<Edition, Engine> {
  signatures: { verify: Verify }
}

export type LoadPart = <Name extends keyof Parts>(name: Name) => Promise<Parts[Name]>

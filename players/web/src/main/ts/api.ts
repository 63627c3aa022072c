// The public types. They are published as the package's declarations.

export interface Options {
  /** WebTorrent trackers, as `ws://` or `wss://` URLs. The default is two public ones. */
  trackers?: readonly string[]
  /** As for `RTCPeerConnection`; `[]` for none. The default is two public STUN servers. */
  iceServers?: readonly RTCIceServer[]
  /** Stands for the manifest's URL in the names of swarms. A function is given that URL. */
  swarmId?: string | ((manifestUrl: string) => string | undefined)
  /** Bits per second. */
  uploadLimit?: number
  /** False: contact no one until `setP2p(true)`. */
  p2p?: boolean
  /** True: upload also on a cellular link, or with Save-Data. */
  uploadWhenMetered?: boolean
  /** The memory for segments that peers may want. */
  cacheBytes?: number
  /** The most peers for one rendition. */
  maxPeers?: number
  /** The URL of a list of the segments' SHA-256 hashes. */
  hashList?: string
  /** The public key of the seeder that signs segments, as `segswarm keygen` writes it. */
  trustedKey?: string
  /** Your own tracker, which gets this page's counters and gives its policy and TURN credentials. */
  operatorTracker?: string
  /** What that tracker calls the page's streams. The default is the swarm id, or a fingerprint of the URL. */
  streamName?: string
  /** Gives a JWT for that tracker. It is asked on each connection, and before the token expires. */
  trackerToken?: (streamName: string) => string | Promise<string>
  /** A group, such as an office, whose members that tracker brings together first. */
  group?: string
  /** True: meet only those of the group who have set this too. */
  groupOnly?: boolean
}

export interface Stats {
  /** Segment bytes from the origin, also those that a player fetched itself. */
  httpBytes: number
  p2pBytes: number
  uploadedBytes: number
  /** The peers connected now. */
  peers: number
  /** Whether segments are offered to peers now. */
  uploading: boolean
  trackers: TrackerStatus[]
  /** Why nothing, or less than usual, is shared; null if all is well. */
  problem: string | null
  /** What peers call this page, while it is in a swarm. */
  peerId: string | null
}

export interface TrackerStatus {
  url: string
  state: 'connecting' | 'connected' | 'unreachable' | 'refusing'
  reason: string
}

/** The loader's events. `peerId` is absent where the origin is meant. */
export interface Events {
  segmentLoaded: { url: string; bytes: number; peerId?: string }
  segmentError: { url: string; code: string; message: string; willRetry: boolean; peerId?: string }
  segmentAbort: { url: string }
  peerConnect: { peerId: string }
  peerClose: { peerId: string }
  pieceBytesDownloaded: { method: 'http' | 'p2p'; bytes: number; peerId?: string }
  pieceBytesUploaded: { method: 'p2p'; bytes: number; peerId: string }
}

export interface Swarm {
  /** Takes an instance of `Hls`, `shaka.Player`, dash.js's `MediaPlayer`, Video.js or `RxPlayer`. */
  attach(player: object): Promise<void>
  /** For a player that `attach` does not know. */
  open(manifestUrl: string, hooks: PlayerHooks): Stream
  stats(): Stats
  /** Gives the way to remove the listener. */
  on<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): () => void
  /** Switches sharing on or off, as after a viewer's choice. */
  setP2p(enabled: boolean): void
  /** Ends all transfers and links. Attached players go on over HTTP. */
  destroy(): void
}

/** What segswarm needs from a player. */
export interface PlayerHooks {
  /** The element that plays, for its buffer and playhead. */
  media(): HTMLMediaElement | null | undefined
  /** Takes the place of `fetch` for segswarm's own requests, to add tokens or credentials. */
  fetch?(url: string, init: FetchInit, kind: 'manifest' | 'segment' | 'other'): Promise<Response>
}

export interface FetchInit {
  headers: Record<string, string>
  signal: AbortSignal
}

/** One player's stream. The player goes on loading manifests, keys and headers itself. */
export interface Stream {
  /** Hands over a manifest or playlist that the player has loaded, which saves a request. */
  manifestLoaded(url: string, body: string | ArrayBuffer, finalUrl?: string): void
  /** Asks for a media segment or a part. Gives the way to cancel. */
  segment(request: SegmentRequest, receiver: SegmentReceiver): () => void
  /** Tells of a media segment that the player has fetched itself. */
  segmentLoaded(bytes: number, timing: Timing): void
  close(): void
}

export interface SegmentRequest {
  /** As the manifest names it, before any hook of the player. */
  url: string
  /** As in a `Range` header: `bytes=0-499`. */
  range?: string | undefined
  /** Where it begins, in the element's time. */
  start?: number | undefined
  /** The HLS playlist that lists it, in case that was not handed over. */
  playlistUrl?: string | undefined
}

/** Hears `done` or `fallback`, once, unless the request is cancelled. */
export interface SegmentReceiver {
  /** The buffer is the player's to keep. */
  done(data: ArrayBuffer, timing: Timing): void
  /** The player is to fetch the segment itself. This may be called at once. */
  fallback(): void
  /** `total` is 0 while it is not known. */
  progress?(loaded: number, total: number, timing: Timing): void
}

/** Milliseconds since the request. segswarm gives those that the origin would have taken. */
export interface Timing {
  firstByte: number
  total: number
}

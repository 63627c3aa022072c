import type { Cancel } from '../contract.js'
import { messageOf } from '../errors.js'
import type { Loop } from './loop.js'

// These four are as in the JVM's links.
const LOW_WATER = 256 * 1024
const GATHERING_TIME = 1500
const CONNECT_TIME = 20_000
const RECONNECT_TIME = 4000

/** Once the furthest kind of candidate has come, its like from other servers follow within this. */
const STRAGGLER_TIME = 100

export interface ChannelListener {
  onDescription(sdp: string): void
  onOpen(): void
  onMessage(message: Int8Array): void
  onDrained(): void
  onClosed(reason: string): void
}

/** What a node's channels share. */
export class Channels {
  /** Why the latest offer came to nothing, if the browser was the cause. */
  problem: string | undefined
  private certificates: Promise<RTCCertificate[]> | undefined

  constructor(
    public iceServers: RTCIceServer[],
    readonly loop: Loop,
    readonly open: Set<{ close(): void }>,
  ) {}

  /** Each connection would otherwise make a key pair of its own. */
  async configuration(): Promise<RTCConfiguration> {
    const algorithm = { name: 'ECDSA', namedCurve: 'P-256' }
    this.certificates ??= Promise.resolve()
      .then(async () => [await RTCPeerConnection.generateCertificate(algorithm)])
      .catch(() => [])
    return { iceServers: this.iceServers, certificates: await this.certificates }
  }
}

/** One peer connection with one data channel. */
export class Channel {
  private connection: RTCPeerConnection | undefined
  private channel: RTCDataChannel | undefined
  private readonly listening = new AbortController()
  private readonly timers: Cancel[] = []
  private opened = false
  private silenced = false

  /** Answers an offer, or makes one if there is none. */
  constructor(
    private readonly shared: Channels,
    offer: string | null,
    private readonly listener: ChannelListener,
  ) {
    shared.open.add(this)
    this.attempt(this.start(offer))
  }

  accept(answer: string): void {
    this.attempt(this.setRemote('answer', answer))
  }

  send(message: Int8Array<ArrayBuffer>): void {
    try {
      if (this.channel?.readyState === 'open') this.channel.send(message)
    } catch (error) {
      this.fail(`a message could not be sent: ${messageOf(error)}`)
    }
  }

  buffered(): number {
    return this.channel?.bufferedAmount ?? 0
  }

  close(): void {
    this.silenced = true
    this.release()
  }

  private async start(offer: string | null): Promise<void> {
    const configuration = await this.shared.configuration()
    if (this.listening.signal.aborted) return
    const connection = this.connect(configuration)
    const gathered = this.gather(connection)
    if (offer === null) this.adopt(connection.createDataChannel('segments'))
    else await this.setRemote('offer', offer)
    await connection.setLocalDescription(await (offer === null ? connection.createOffer() : connection.createAnswer()))
    await gathered
    const sdp = connection.localDescription?.sdp ?? ''
    // An answerer needs no candidate, as the other side learns its address from its first packet.
    if (offer === null) this.shared.problem = sdp.includes('a=candidate') ? undefined : 'WebRTC finds no network address'
    this.tell(() => {
      this.listener.onDescription(sdp)
    })
  }

  private connect(configuration: RTCConfiguration): RTCPeerConnection {
    let connection: RTCPeerConnection
    try {
      connection = this.connection = new RTCPeerConnection(configuration)
    } catch (error) {
      // Chromium counts closed connections until they are collected, so a later try may work.
      this.shared.problem = `WebRTC refuses to connect: ${messageOf(error)}`
      throw error
    }
    let stopWaiting: Cancel | undefined
    this.on(connection, 'datachannel', (event) => {
      if (this.channel) this.fail('the peer opened a second channel')
      else this.adopt((event as RTCDataChannelEvent).channel)
    })
    this.on(connection, 'iceconnectionstatechange', () => {
      stopWaiting?.()
      if (connection.iceConnectionState === 'disconnected') {
        stopWaiting = this.after(RECONNECT_TIME, () => {
          this.fail('the peer stopped answering')
        })
      }
    })
    this.on(connection, 'connectionstatechange', () => {
      if (connection.connectionState === 'failed' || connection.connectionState === 'closed') {
        this.fail(this.opened ? 'the connection was lost' : 'no route to the peer was found')
      }
    })
    return connection
  }

  /** Trackers carry no later candidates, and gathering ends late if one server does not answer. */
  private gather(connection: RTCPeerConnection): Promise<void> {
    const urls = this.shared.iceServers.flatMap((server) => server.urls)
    const furthest = urls.some((url) => url.startsWith('turn')) ? 'relay' : urls.length > 0 ? 'srflx' : 'host'
    return new Promise((resolve) => {
      this.after(GATHERING_TIME, resolve)
      this.on(connection, 'icecandidate', (event) => {
        const { candidate } = event as RTCPeerConnectionIceEvent
        if (!candidate) resolve()
        else if (candidate.type === furthest) this.after(STRAGGLER_TIME, resolve)
      })
    })
  }

  private async setRemote(type: RTCSdpType, sdp: string): Promise<void> {
    const sections = sdp.match(/^m=\S*/gm) ?? []
    if (sections.join() !== 'm=application') throw new Error('the peer asks for more than a data channel')
    this.after(CONNECT_TIME, () => {
      if (!this.opened) this.fail('no route to the peer was found in time')
    })
    await this.connection?.setRemoteDescription({ type, sdp })
  }

  private adopt(channel: RTCDataChannel): void {
    const open = () => {
      if (this.opened) return
      this.opened = true
      this.tell(() => {
        this.listener.onOpen()
      })
    }
    this.channel = channel
    channel.binaryType = 'arraybuffer'
    channel.bufferedAmountLowThreshold = LOW_WATER
    this.on(channel, 'open', open)
    this.on(channel, 'message', (event) => {
      const { data } = event as MessageEvent<ArrayBuffer | string>
      open()
      this.tell(() => {
        this.listener.onMessage(typeof data === 'string' ? new Int8Array(new TextEncoder().encode(data)) : new Int8Array(data))
      })
    })
    this.on(channel, 'bufferedamountlow', () => {
      this.tell(() => {
        this.listener.onDrained()
      })
    })
    this.on(channel, 'close', () => {
      this.fail('the peer closed the link')
    })
  }

  private attempt(step: Promise<void>): void {
    step.catch((error: unknown) => {
      this.fail(`WebRTC failed: ${messageOf(error)}`)
    })
  }

  private fail(reason: string): void {
    this.tell(() => {
      this.silenced = true
      this.listener.onClosed(reason)
    })
    this.release()
  }

  /** Keeps no reference, since a connection counts against the browser's limit until it is collected. */
  private release(): void {
    this.listening.abort()
    for (const stop of this.timers.splice(0)) stop()
    this.connection?.close()
    this.connection = this.channel = undefined
    this.shared.open.delete(this)
  }

  private tell(call: () => void): void {
    this.shared.loop.execute(() => {
      if (!this.silenced) call()
    })
  }

  private on(target: EventTarget, type: string, listener: (event: Event) => void): void {
    target.addEventListener(type, listener, { signal: this.listening.signal })
  }

  private after(delay: number, task: () => void): Cancel | undefined {
    if (this.listening.signal.aborted) return undefined
    const cancel = this.shared.loop.schedule(delay, task)
    this.timers.push(cancel)
    return cancel
  }
}

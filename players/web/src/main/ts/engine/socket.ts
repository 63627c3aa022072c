import { messageOf } from '../errors.js'
import type { Loop } from './loop.js'

/** Ten offers with their candidates take some 10 kB. */
const MAX_MESSAGE_LENGTH = 1 << 20

export interface SocketListener {
  onOpen(): void
  onText(text: string): void
  onClosed(reason: string): void
}

/** One connection to a tracker. */
export class Socket {
  private socket: WebSocket | undefined
  private closed = false

  constructor(
    url: string,
    listener: SocketListener,
    loop: Loop,
    private readonly open: Set<{ close(): void }>,
  ) {
    const tell = (call: () => void) => {
      loop.execute(() => {
        if (!this.closed) call()
      })
    }
    open.add(this)
    try {
      this.socket = new WebSocket(url)
    } catch (error) {
      // As for ws:// from a secure page.
      tell(() => {
        listener.onClosed(messageOf(error))
      })
      return
    }
    let reason = 'it cannot be reached'
    this.socket.onopen = () => {
      reason = 'the connection was lost'
      tell(() => {
        listener.onOpen()
      })
    }
    this.socket.onmessage = ({ data }: MessageEvent<unknown>) => {
      if (typeof data !== 'string' || data.length > MAX_MESSAGE_LENGTH) return
      tell(() => {
        listener.onText(data)
      })
    }
    this.socket.onclose = this.socket.onerror = () => {
      tell(() => {
        listener.onClosed(reason)
      })
    }
  }

  send(text: string): void {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(text)
  }

  close(): void {
    this.closed = true
    this.open.delete(this)
    if (!this.socket) return
    this.socket.onopen = this.socket.onmessage = this.socket.onclose = this.socket.onerror = null
    this.socket.close()
    this.socket = undefined
  }
}

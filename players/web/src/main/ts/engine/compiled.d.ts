// What TeaVM makes of PageNode.java. `Browser` is the interface of that name in Java.
declare module 'segswarm-compiled' {
  type Cancel = import('../contract.js').Cancel

  export interface Browser {
    now(): number
    execute(task: () => void): void
    schedule(delay: number, task: () => void): Cancel
    fetch(request: string, listener: import('./origin.js').ResponseListener): Cancel
    openSocket(url: string, listener: import('./socket.js').SocketListener): import('./socket.js').Socket
    openChannel(offer: string | null, listener: import('./channel.js').ChannelListener): import('./channel.js').Channel
    verify: import('../contract.js').Verify
    useRelays(urls: string[], username: string, password: string): void
    token(streamName: string, then: (token: string | null, failure: string) => void): void
    attest: import('./receipts.js').Receipts['attest']
    check: import('./receipts.js').Receipts['check']
    listensTo(event: string): boolean
    emit(event: string, fields: string): void
    fault(message: string): void
  }

  export interface PageNode {
    open(url: string, swarmId: string | null): import('../contract.js').EngineStream
    setConsumeOnly(enabled: boolean): void
    status(): string
    leave(): void
    release(): void
  }

  export function start(browser: Browser, options: import('../contract.js').NodeOptions): PageNode
}

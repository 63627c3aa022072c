package dev.segswarm.web.internal.page;

import org.jspecify.annotations.Nullable;
import org.teavm.jso.JSFunctor;
import org.teavm.jso.JSObject;
import org.teavm.jso.typedarrays.Int8Array;

/**
 * What the scripts provide. {@code src/main/ts/engine/browser.ts} declares the same in TypeScript.
 * Times are milliseconds. No listener is called from within the method that was given it.
 */
public interface Browser extends JSObject {
  /** The monotonic clock. */
  double now();

  void execute(Task task);

  /** Gives the way to cancel. */
  Task schedule(double delay, Task task);

  /** Makes one attempt at a request, which is given as JSON. Gives the way to cancel. */
  Task fetch(String request, ResponseListener listener);

  Socket openSocket(String url, SocketListener listener);

  /** Answers an offer, or makes one if there is none. */
  Channel openChannel(@Nullable String offer, ChannelListener listener);

  /** Checks an Ed25519 signature. */
  boolean verify(Int8Array key, Int8Array message, Int8Array signature);

  /** Has later channels use these TURN servers too, in place of those given before. */
  void useRelays(String[] urls, String username, String password);

  /** Asks the page for a token for the operator's tracker. */
  void token(String streamName, TokenListener listener);

  /** Signs with this page's own key. Both arrays are empty if the browser cannot. */
  void attest(Int8Array message, Attested then);

  void check(Int8Array message, Int8Array key, Int8Array signature, Task ifValid);

  boolean listensTo(String event);

  /** Passes an event on to the page, with its fields as JSON. */
  void emit(String event, String fields);

  /** Reports a defect of the engine. */
  void fault(String message);

  /** Takes a public key and its signature. */
  @JSFunctor
  interface Attested extends JSObject {
    void accept(Int8Array key, Int8Array signature);
  }

  /** A function without arguments. */
  @JSFunctor
  interface Task extends JSObject {
    void run();
  }

  /** Hears of a token, or why there is none. */
  @JSFunctor
  interface TokenListener extends JSObject {
    void onToken(@Nullable String token, String failure);
  }

  /** Hears a response of the origin. */
  interface ResponseListener extends JSObject {
    /** Lengths are -1 if they are not known. Headers are names and values in turn. */
    void onHead(String url, double length, double total, boolean rangeIgnored, String[] headers);

    void onData(Int8Array bytes);

    void onEnd();

    /** The code names a {@link LoadException.Code}. */
    void onFailure(String code, int status, String reason);
  }

  /** One WebSocket connection. */
  interface Socket extends JSObject {
    void send(String text);

    void close();
  }

  /** Hears a socket, until it closes or is closed. */
  interface SocketListener extends JSObject {
    void onOpen();

    void onText(String text);

    void onClosed(String reason);
  }

  /** One peer connection with one data channel. */
  interface Channel extends JSObject {
    void accept(String answer);

    void send(Int8Array message);

    int buffered();

    void close();
  }

  /** Hears a channel, until it closes or is closed. */
  interface ChannelListener extends JSObject {
    void onDescription(String sdp);

    void onOpen();

    void onMessage(Int8Array message);

    void onDrained();

    void onClosed(String reason);
  }
}

package dev.segswarm.core.internal.operator;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.TextDecoder;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.Nanos;
import dev.segswarm.core.internal.context.NodeContext;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Asks the operator's tracker for one stream's terms: on each connection, and with a fresh token
 * before the token or the TURN credentials expire.
 */
final class Subscriber {
  private static final Logger LOG = LoggerFactory.getLogger(Subscriber.class);

  /** The application's source of tokens gets this long, and then the last token is shown. */
  private static final long TOKEN_PATIENCE = 10 * Nanos.SECOND;

  private static final long FIRST_RETRY = 2 * Nanos.SECOND;
  private static final long LAST_RETRY = Nanos.MINUTE;

  private final String stream;
  private final NodeContext node;
  private final OperatorSocket socket;
  private final Runnable ask = this::ask;
  private Cancellable timer = Cancellable.NONE;
  private @Nullable String token;
  private @Nullable String fault;
  private boolean sourceFailed;
  private long retry = FIRST_RETRY;
  private boolean closed;

  /** Counts the requests for a token, so that a late answer to an old one is passed over. */
  private int attempt;

  private boolean fetching;

  Subscriber(String stream, NodeContext node, OperatorSocket socket) {
    this.stream = stream;
    this.node = node;
    this.socket = socket;
  }

  void renew() {
    socket.inTurn(ask);
  }

  void onTerms(TrackerMessage.Terms terms) {
    if (terms.tokenFault() != null && !terms.tokenFault().equals(fault)) {
      LOG.warn(
          "The operator's tracker did not take a token for {}: {}", stream, terms.tokenFault());
    }
    fault = terms.tokenFault();
    if (fetching) {
      return;
    }
    long wait = terms.renewIn().isZero() ? Nanos.NEVER : terms.renewIn().toNanos();
    if (node.settings().trackerToken().isPresent() && (fault != null || sourceFailed)) {
      wait = Math.min(wait, retry);
      retry = Math.min(LAST_RETRY, 2 * retry);
    } else {
      retry = FIRST_RETRY;
    }
    timer.cancel();
    timer = wait == Nanos.NEVER ? Cancellable.NONE : node.loop().schedule(wait, this::renew);
  }

  void close() {
    closed = true;
    timer.cancel();
  }

  private void ask() {
    if (closed || fetching || !socket.isConnected()) {
      return;
    }
    timer.cancel();
    Function<String, CompletionStage<String>> source = node.settings().trackerToken().orElse(null);
    if (source == null) {
      watch();
      return;
    }
    int mine = ++attempt;
    fetching = true;
    timer = node.loop().schedule(TOKEN_PATIENCE, () -> onToken(mine, null, "it did not answer"));
    BiConsumer<@Nullable String, @Nullable Throwable> answer =
        (given, failure) -> node.loop().execute(() -> onToken(mine, given, describe(failure)));
    node.hooks()
        .execute(
            () -> {
              try {
                source.apply(stream).whenComplete(answer);
              } catch (RuntimeException e) {
                answer.accept(null, e);
              }
            });
  }

  private void onToken(int which, @Nullable String given, String whyNone) {
    if (closed || which != attempt || !fetching) {
      return;
    }
    fetching = false;
    timer.cancel();
    if (given == null && !sourceFailed) {
      LOG.warn("The source of tokens gave none for {}: {}", stream, whyNone);
    }
    sourceFailed = given == null;
    token = given == null ? token : TextDecoder.trim(given);
    watch();
  }

  private void watch() {
    LoaderSettings settings = node.settings();
    socket.send(
        new TrackerRequest.Watch(
            stream, token, settings.group().orElse(null), settings.groupOnly()));
  }

  private static String describe(@Nullable Throwable failure) {
    if (failure == null) {
      return "it gave null";
    }
    Throwable cause = failure.getCause();
    return Redaction.text(String.valueOf((cause == null ? failure : cause).getMessage()));
  }
}

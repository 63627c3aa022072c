package dev.segswarm.trackerserver.internal.swarm;

import dev.segswarm.trackerserver.internal.protocol.Request;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The operator's say in who joins which swarm. */
public interface Admission {
  /**
   * Checks the parameters of a new socket's URL, which is all that a stock client can be given.
   *
   * @return what to do with the client once its socket is open
   * @throws IllegalArgumentException with the reason for a refusal
   */
  Consumer<Client> checkUrl(@Nullable String token, @Nullable String group);

  /** The terms for a message that names this stream, or none. */
  Pass passOf(Client client, @Nullable String stream);

  void onMessage(Client client, Request.ToOperator message);

  void onDisconnect(Client client);
}

package dev.segswarm.trackerserver.internal.operator;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.common.internal.ChosenNames;
import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.common.internal.SharingPolicy;
import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.trackerserver.internal.access.Grant;
import dev.segswarm.trackerserver.internal.access.TokenKeys;
import dev.segswarm.trackerserver.internal.access.TurnCredentials;
import dev.segswarm.trackerserver.internal.policy.Policies;
import dev.segswarm.trackerserver.internal.protocol.Request;
import dev.segswarm.trackerserver.internal.protocol.Slice;
import dev.segswarm.trackerserver.internal.swarm.Admission;
import dev.segswarm.trackerserver.internal.swarm.Client;
import dev.segswarm.trackerserver.internal.swarm.Counter;
import dev.segswarm.trackerserver.internal.swarm.Pass;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Hears which streams a socket watches, tells it the terms, and decides what it may join. */
public final class Reception implements Admission {
  /** A bad token counts as so many messages, since checking a signature can take a millisecond. */
  private static final int BAD_TOKEN_COST = 100;

  private static final long SHORTEST_RENEWAL_MILLIS = 1000;
  private static final int DEPTH = 4;

  /** The name under which a watch is kept that came with the socket's URL. */
  private static final String FROM_URL = "";

  private static final Watch UNNAMED = new Watch(Policies.ALL);

  private final OperatorSettings settings;
  private final int maxStreams;
  private final Policies policies;
  private final Reports reports;
  private final Counter.Values counters;
  private final LongSupplier wallMillis;
  private final Map<Client, Map<String, Watch>> watches = new IdentityHashMap<>();
  private @Nullable TokenKeys keys;

  /** A seeder shows one token for all its streams, which is then checked once. */
  private String lastToken = "";

  private @Nullable Grant lastGrant;

  /**
   * @param maxStreams that one socket may watch
   */
  public Reception(
      OperatorSettings settings,
      int maxStreams,
      Policies policies,
      Reports reports,
      Counter.Values counters,
      LongSupplier wallMillis) {
    this.settings = settings;
    this.maxStreams = maxStreams;
    this.policies = policies;
    this.reports = reports;
    this.counters = counters;
    this.wallMillis = wallMillis;
  }

  /** Tokens that were accepted before stay so until they expire. */
  public void useKeys(TokenKeys newKeys) {
    keys = newKeys;
    lastGrant = null;
  }

  @Override
  public Consumer<Client> checkUrl(@Nullable String token, @Nullable String group) {
    Grant grant = token == null || keys == null ? null : verify(token);
    if (grant == null && group == null) {
      return client -> {};
    }
    if (grant != null && (grant.streams().size() > 1 || grant.covers(Policies.ALL))) {
      throw new IllegalArgumentException("a token in the URL must name one stream");
    }
    Watch watch = new Watch(grant == null ? Policies.ALL : grant.streams().get(0));
    watch.grant = grant;
    watch.group = group == null ? null : ChosenNames.require("group", group);
    return client -> watchesOf(client).put(FROM_URL, watch);
  }

  @Override
  public Pass passOf(Client client, @Nullable String stream) {
    Watch watch = watches.getOrDefault(client, Map.of()).get(stream == null ? FROM_URL : stream);
    if (watch == null && stream != null) {
      return new Pass("", null, "this socket does not watch that stream");
    }
    return passOf(watch == null ? UNNAMED : watch);
  }

  @Override
  public void onMessage(Client client, Request.ToOperator message) {
    try {
      Json json = Json.read(JsonReader.strict(message.text().toString(), DEPTH));
      String stream = ChosenNames.require("stream", json.get("stream").stringOrNull());
      switch (message.action()) {
        case WATCH -> watch(client, stream, json);
        case UNWATCH -> {
          watchesOf(client).remove(stream);
          reports.close(client, stream);
        }
        case REPORT -> {
          if (!watchesOf(client).containsKey(stream)) {
            throw new IllegalArgumentException("this socket does not watch that stream");
          }
          reports.take(client, ViewerReport.read(json));
        }
      }
    } catch (JsonException | IllegalArgumentException e) {
      counters.add(Counter.REFUSED_MESSAGES);
      // Not a "failure reason", which clients take for a refusal of their swarms.
      JsonWriter reply = JsonWriter.ascii().beginObject().field("action", message.action());
      send(client, reply.field("rejected", e.getMessage()));
    }
  }

  @Override
  public void onDisconnect(Client client) {
    watches.remove(client);
    reports.close(client);
  }

  /** Tells each viewer whose policy has changed, or whose token has expired. */
  public void tellOfChanges() {
    watches.forEach(
        (client, streams) ->
            streams.forEach(
                (name, watch) -> {
                  if (!name.equals(FROM_URL)
                      && (watch.toldAdmitted != (tokenRefusal(watch) == null)
                          || !policies.inForce(name).equals(watch.toldPolicy))) {
                    tell(client, watch, null);
                  }
                }));
  }

  private void watch(Client client, String stream, Json json) throws JsonException {
    Json group = json.get("group");
    boolean groupOnly = !json.get("group_only").isAbsent() && json.get("group_only").asBoolean();
    String groupName =
        group.isAbsent() && !groupOnly ? null : ChosenNames.require("group", group.stringOrNull());
    String token = json.get("token").isAbsent() ? null : json.get("token").asString();
    Map<String, Watch> streams = watchesOf(client);
    if (streams.size() >= maxStreams && !streams.containsKey(stream)) {
      throw new IllegalArgumentException(
          "this socket is at the limit of " + maxStreams + " streams");
    }
    Watch watch = streams.computeIfAbsent(stream, Watch::new);
    watch.group = groupName;
    watch.groupOnly = groupOnly;
    reports.open(client);
    tell(client, watch, token == null || keys == null ? null : show(client, watch, token));
  }

  /** Takes a token, or returns why not. */
  private @Nullable String show(Client client, Watch watch, String token) {
    try {
      Grant grant = verify(token);
      if (!grant.covers(watch.stream)) {
        throw new IllegalArgumentException("the token is for another stream");
      }
      watch.grant = grant;
      return null;
    } catch (IllegalArgumentException e) {
      counters.add(Counter.REFUSED_TOKENS);
      client.allow(-BAD_TOKEN_COST);
      return e.getMessage();
    }
  }

  private Grant verify(String token) {
    long now = wallMillis.getAsLong();
    Grant grant = lastGrant;
    if (grant == null
        || grant.expiresAtMillis() <= now
        || !MessageDigest.isEqual(token.getBytes(UTF_8), lastToken.getBytes(UTF_8))) {
      grant = Objects.requireNonNull(keys).verify(token, now);
      lastGrant = grant;
      lastToken = token;
    }
    return grant;
  }

  private void tell(Client client, Watch watch, @Nullable String tokenFault) {
    String refusal = tokenRefusal(watch);
    SharingPolicy policy = policies.inForce(watch.stream);
    watch.toldPolicy = policy;
    watch.toldAdmitted = refusal == null;
    JsonWriter json = JsonWriter.ascii().beginObject().field("action", "watch");
    json.field("stream", watch.stream).field("policy", policy.fields());
    json.field("admitted", refusal == null)
        .field("report_interval", reports.interval().toSeconds());
    if (tokenFault != null || refusal != null) {
      json.field("token_fault", tokenFault == null ? refusal : tokenFault);
    }
    long now = wallMillis.getAsLong();
    long validMillis = Long.MAX_VALUE;
    if (refusal == null && watch.grant != null && watch.grant.expiresAtMillis() > now) {
      validMillis = watch.grant.expiresAtMillis() - now;
    }
    TurnCredentials turn = settings.turn();
    if (refusal == null && turn != null && !policy.isOff()) {
      json.field("turn", turn.issue(now));
      validMillis = Math.min(validMillis, turn.lifetime().toMillis());
    }
    if (validMillis != Long.MAX_VALUE) {
      // Half the time is left for another try. The client's own clock may be wrong.
      json.field("renew_in", Math.max(SHORTEST_RENEWAL_MILLIS, validMillis / 2) / 1000);
    }
    send(client, json);
  }

  private Pass passOf(Watch watch) {
    String refusal =
        policies.inForce(watch.stream).isOff()
            ? "the operator has switched sharing off"
            : tokenRefusal(watch);
    return watch.pass(settings.needsToken(watch.stream), refusal);
  }

  private @Nullable String tokenRefusal(Watch watch) {
    return settings.needsToken(watch.stream) ? watch.tokenRefusal(wallMillis.getAsLong()) : null;
  }

  private Map<String, Watch> watchesOf(Client client) {
    return watches.computeIfAbsent(client, any -> new HashMap<>(2));
  }

  private static void send(Client client, JsonWriter openObject) {
    client.send(Slice.of(openObject.endObject().toString().getBytes(UTF_8)));
  }
}

package dev.segswarm.trackerserver.internal.console;

import static io.netty.handler.codec.http.HttpResponseStatus.METHOD_NOT_ALLOWED;
import static io.netty.handler.codec.http.HttpResponseStatus.NOT_FOUND;
import static io.netty.handler.codec.http.HttpResponseStatus.OK;

import dev.segswarm.common.internal.ChosenNames;
import dev.segswarm.common.internal.Json;
import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.common.internal.JsonWriter;
import dev.segswarm.common.internal.SharingPolicy;
import dev.segswarm.common.internal.TextDecoder;
import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.trackerserver.internal.audience.AudienceLedger;
import dev.segswarm.trackerserver.internal.audience.AudienceSummary;
import dev.segswarm.trackerserver.internal.audience.Cell;
import dev.segswarm.trackerserver.internal.audience.Lookback;
import dev.segswarm.trackerserver.internal.audience.Price;
import dev.segswarm.trackerserver.internal.policy.Policies;
import dev.segswarm.trackerserver.internal.swarm.Counter;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The routes that need the console's token. */
public final class ConsoleApi {
  private static final int DEPTH = 2;

  private final Policies policies;
  private final AudienceLedger audience;
  private final Price price;
  private final Counter.Values counters;
  private final Executor workers;

  public ConsoleApi(
      Policies policies,
      AudienceLedger audience,
      Price price,
      Counter.Values counters,
      Executor workers) {
    this.policies = policies;
    this.audience = audience;
    this.price = price;
    this.counters = counters;
    this.workers = workers;
  }

  /**
   * Answers now or later, on any thread.
   *
   * @throws IllegalArgumentException for a bad request, which has changed nothing
   */
  void answer(String method, QueryStringDecoder url, byte[] body, Consumer<ConsoleReply> then) {
    boolean reads = method.equals("GET");
    if (url.path().equals("/console/policy") && reads) {
      then.accept(policies());
    } else if (url.path().equals("/console/policy")
        && List.of("PUT", "PATCH", "DELETE").contains(method)) {
      change(method, parameters(url, "stream").get("stream"), body, then);
    } else if (!reads) {
      then.accept(ConsoleReply.error(METHOD_NOT_ALLOWED, "this path does not take " + method));
    } else if (url.path().equals("/console/audience")) {
      audience(parameters(url, "span", "stream", "kind"), then);
    } else if (url.path().equals("/console/metrics")) {
      String type = "text/plain; version=0.0.4; charset=utf-8";
      then.accept(new ConsoleReply(OK, type, audience.metrics(price)));
    } else {
      then.accept(ConsoleReply.error(NOT_FOUND, "no such page"));
    }
  }

  private void change(
      String method, @Nullable String name, byte[] body, Consumer<ConsoleReply> then) {
    String stream = name == null ? Policies.ALL : ChosenNames.require("stream", name);
    SharingPolicy policy = method.equals("PATCH") ? policies.own(stream) : SharingPolicy.EMPTY;
    if (!method.equals("DELETE")) {
      try {
        String text = TextDecoder.decode(body);
        policy = policy.changedBy(Json.read(JsonReader.strict(text, DEPTH)).asObject());
      } catch (JsonException e) {
        throw new IllegalArgumentException("a policy is a JSON object: " + e.getMessage(), e);
      }
    }
    policies.set(stream, policy, () -> then.accept(policies()));
  }

  private ConsoleReply policies() {
    JsonWriter json = JsonWriter.ascii().beginObject();
    json.field("all", policies.own(Policies.ALL).fields()).name("streams").beginObject();
    policies.streams().forEach(stream -> json.field(stream, policies.own(stream).fields()));
    return ConsoleReply.json(OK, json.endObject().field("saved", !policies.isUnsaved()));
  }

  private void audience(Map<String, String> query, Consumer<ConsoleReply> then) {
    Lookback span = choose("span", Lookback.values(), query.getOrDefault("span", "hour"));
    String stream = query.get("stream");
    String kindName = query.get("kind");
    ViewerReport.Kind kind =
        kindName == null ? null : choose("kind", ViewerReport.Kind.values(), kindName);
    Predicate<Cell> wanted =
        cell ->
            (stream == null || cell.stream().equals(stream))
                && (kind == null || cell.kind() == kind);
    JsonWriter json = JsonWriter.ascii().beginObject();
    json.field("uncountedReports", counters.get(Counter.UNCOUNTED_REPORTS));
    audience.snapshot(
        span,
        snapshot ->
            workers.execute(
                () -> {
                  new AudienceSummary(snapshot, wanted).writeTo(json, price);
                  then.accept(ConsoleReply.json(OK, json));
                }));
  }

  private static <E extends Enum<E>> E choose(String parameter, E[] choices, String word) {
    List<String> words = Arrays.stream(choices).map(ViewerReport::word).toList();
    if (!words.contains(word)) {
      throw new IllegalArgumentException(parameter + " must be one of " + String.join(", ", words));
    }
    return choices[words.indexOf(word)];
  }

  /** A misspelled {@code stream} must not change the policy of all streams. */
  private static Map<String, String> parameters(QueryStringDecoder url, String... known) {
    Map<String, String> values = new HashMap<>();
    url.parameters()
        .forEach(
            (name, given) -> {
              if (!List.of(known).contains(name) || given.size() > 1) {
                throw new IllegalArgumentException(
                    "this path takes only " + String.join(", ", known) + ", each once");
              }
              values.put(name, given.get(0));
            });
    return values;
  }
}

package dev.segswarm.gateway.internal.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.BlockingCalls;
import dev.segswarm.core.internal.NodeStatus;
import dev.segswarm.gateway.internal.http.Exchange;
import dev.segswarm.gateway.internal.http.Route;
import dev.segswarm.player.internal.StreamStates;
import java.util.List;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves {@code /}, {@code /dashboard/*} and {@code /metrics} for one node. */
public final class Dashboard implements Route {
  /** What the node is there for. */
  public enum Role {
    /** A gateway whose {@code /play} gives the first of its streams. */
    PLAYER,
    /** A gateway without a stream of its own. */
    RELAY,
    SEEDER
  }

  private static final Logger LOG = LoggerFactory.getLogger(Dashboard.class);
  private static final String STATE = "/dashboard/state.json";
  private static final String ADD = "/dashboard/viewers/add";
  private static final String REMOVE = "/dashboard/viewers/remove";
  private static final String TAB = "/dashboard/tab";
  private static final int MOST_WAITING = 256;

  /** Longer than a link may take to open. */
  private static final long PATIENCE_MILLIS = 15_000;

  /** Less than the time between two requests of the page. A later answer shows in the next. */
  private static final long RECHECK_MILLIS = 800;

  private final SwarmNode node;
  private final StreamStates streams;
  private final Role role;
  private final long startedAt = System.nanoTime();
  private final History history = new History();
  private final PastTotals pastTotals = new PastTotals();
  private final Tabs tabs = new Tabs();
  private final ScheduledThreadPoolExecutor worker =
      new ScheduledThreadPoolExecutor(1, Dashboard::thread, new ThreadPoolExecutor.DiscardPolicy());
  private volatile @Nullable Crowd crowd;
  private @Nullable Prometheus prometheus;
  private long waitingSince;
  private boolean expectedPeers;

  /** Starts to keep the history. The streams are asked for on the node's loop. */
  public Dashboard(SwarmNode node, StreamStates streams, Role role) {
    this.node = node;
    this.streams = streams;
    this.role = role;
    worker.scheduleWithFixedDelay(this::sample, 1, 1, TimeUnit.SECONDS);
  }

  /** Makes this the demo's dashboard: its totals are then those of the whole swarm. */
  public void show(Crowd demo) {
    crowd = demo;
  }

  @Override
  public boolean take(Exchange exchange) {
    String path = exchange.path();
    String file = Assets.find(path);
    if (file != null) {
      answer(exchange, () -> Assets.send(file, crowd, exchange));
    } else if (path.equals(STATE)) {
      answer(exchange, () -> state(exchange));
    } else if (path.equals("/metrics")) {
      answer(exchange, () -> metrics(exchange));
    } else {
      return false;
    }
    return true;
  }

  @Override
  public boolean takePost(Exchange exchange) {
    Crowd demo = crowd;
    boolean adds = exchange.path().equals(ADD);
    boolean reports = exchange.path().equals(TAB);
    if (demo == null || !(adds || reports || exchange.path().equals(REMOVE))) {
      return false;
    }
    if (isFromAnotherSite(exchange)) {
      exchange.fail(403, "only the dashboard's own page may change the swarm");
    } else if (reports) {
      answer(
          exchange,
          () -> change(exchange, () -> tabs.hear(exchange, millis()), "too many tabs are open"));
    } else if (adds) {
      answer(exchange, () -> change(exchange, demo.add(), "there is no room for more viewers"));
    } else {
      answer(exchange, () -> change(exchange, demo.remove(), "no viewer is left"));
    }
    return true;
  }

  /** Does not wait for the thread, which may itself be waiting for the caller's loop. */
  @Override
  public void close() {
    worker.shutdownNow();
  }

  /** Browsers name the sending page's origin in every POST, and no page can alter that. */
  private static boolean isFromAnotherSite(Exchange exchange) {
    String site = exchange.header("sec-fetch-site");
    String origin = exchange.header("origin");
    if (site != null) {
      return !site.equals("same-origin");
    }
    return origin != null && !origin.equalsIgnoreCase("http://" + exchange.header("host"));
  }

  private void answer(Exchange exchange, Runnable work) {
    if (worker.getQueue().size() > MOST_WAITING) {
      exchange.fail(503, "the limit of " + MOST_WAITING + " waiting status requests is reached");
      return;
    }
    worker.execute(
        () -> {
          try {
            work.run();
          } catch (RuntimeException | LinkageError e) {
            LOG.warn("A status request could not be answered", e);
            exchange.fail(500, "internal error; see the log");
          }
        });
  }

  private void sample() {
    NodeStatus status = node.unwrap(BlockingCalls.class).status();
    Crowd demo = crowd;
    history.add(millis(), demo == null ? List.of(node.traffic()) : demo.traffic().get());
    pastTotals.add(millis(), status);
    // The wait begins anew with the last link's end, and with the news that there are others.
    boolean expects = status.swarms().stream().anyMatch(swarm -> swarm.size() > 1);
    if (status.swarms().isEmpty() || !status.peers().isEmpty() || (expects && !expectedPeers)) {
      waitingSince = millis();
    }
    expectedPeers = expects;
  }

  /** A fault that nothing has tried again may be long mended, so the page waits to hear. */
  private void recheck() {
    Semaphore ended = new Semaphore(0);
    int started = node.unwrap(BlockingCalls.class).call(() -> streams.recheck(ended::release));
    try {
      boolean unused = ended.tryAcquire(started, RECHECK_MILLIS, TimeUnit.MILLISECONDS);
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }

  private void state(Exchange exchange) {
    recheck();
    NodeStatus status = node.unwrap(BlockingCalls.class).status();
    Evidence evidence =
        new Evidence(
            node.settings(),
            status,
            node.unwrap(BlockingCalls.class).call(streams::states),
            role == Role.SEEDER,
            millis() - waitingSince >= PATIENCE_MILLIS,
            pastTotals.at(millis(), status),
            Evidence.Probes.NONE);
    StreamNames names = new StreamNames(evidence.streams());
    String run = Long.toHexString(status.peerId().hashCode() ^ startedAt);
    String after = exchange.parameter("after");
    boolean goesOn = run.equals(exchange.parameter("run"));
    Crowd demo = crowd;
    PageState state =
        new PageState(
            run,
            demo != null ? "demo" : role == Role.SEEDER ? "seed" : "proxy",
            role == Role.PLAYER,
            Summary.of(evidence),
            history.after(
                goesOn && after != null && after.matches("\\d{1,18}") ? Long.parseLong(after) : -1),
            status.peerCount(),
            PageState.peersOf(status, names),
            Lanes.of(status.segments(), names),
            demo == null
                ? null
                : PageState.viewersOf(
                    demo.nodes().get(), tabs.present(millis()), exchange.parameter("tab")),
            demo == null
                ? null
                : new PageState.Demo(demo.streamUrl(), demo.trackerUrl(), demo.libraryUrl()));
    send(exchange, "application/json", RecordJson.of(state));
  }

  private void metrics(Exchange exchange) {
    if (prometheus == null) {
      prometheus = new Prometheus(node);
    }
    send(exchange, Prometheus.CONTENT_TYPE, prometheus.scrape());
  }

  private static void change(Exchange exchange, BooleanSupplier change, String refusal) {
    if (change.getAsBoolean()) {
      send(exchange, "text/plain", "done\n");
    } else {
      exchange.fail(409, refusal);
    }
  }

  private static void send(Exchange exchange, String type, String body) {
    exchange.set("cache-control", "no-store").reply(200, type, body.getBytes(UTF_8));
  }

  private long millis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startedAt);
  }

  private static Thread thread(Runnable work) {
    Thread thread = new Thread(work, "segswarm-dashboard");
    thread.setDaemon(true);
    return thread;
  }
}

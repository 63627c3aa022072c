package dev.segswarm.core.loader;

import dev.segswarm.common.internal.SharingPolicy;
import dev.segswarm.common.internal.ViewerReport;
import dev.segswarm.common.internal.ViewerReport.Figure;
import dev.segswarm.core.LoaderSettings;
import dev.segswarm.core.SettingsBuilder;
import dev.segswarm.core.SwarmNode;
import dev.segswarm.core.internal.Environment;
import dev.segswarm.core.internal.sim.Host;
import dev.segswarm.trackerclient.internal.TrackerConnector;
import dev.segswarm.trackerclient.internal.TrackerListener;
import dev.segswarm.trackerclient.internal.TrackerMessage;
import dev.segswarm.trackerclient.internal.TrackerRequest;
import dev.segswarm.trackerclient.internal.TrackerSocket;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** Plays an operator's tracker in front of the simulated one, which does the matching. */
final class ScriptedOperator {
  static final String URL = "ws://operator.invalid";

  final List<TrackerRequest> heard = new ArrayList<>();
  final List<TrackerRequest> heardElsewhere = new ArrayList<>();
  Predicate<String> goodToken = token -> true;
  Duration renewIn = Duration.ZERO;
  boolean answers = true;

  private final Rig rig;
  private final List<Consumer<SharingPolicy>> watchers = new ArrayList<>();
  private SharingPolicy policy = SharingPolicy.EMPTY;

  ScriptedOperator(Rig rig) {
    this.rig = rig;
  }

  /** A node that trusts this tracker. */
  Client client(UnaryOperator<SettingsBuilder<LoaderSettings>> more) {
    LoaderSettings settings = more.apply(LoaderSettings.builder().operatorTracker(URL)).build();
    Host host = rig.network.host(Rig.FAST, Rig.FAST);
    Environment plain = rig.network.start(host, settings).unwrap(Environment.class);
    TrackerConnector connector = inFrontOf(rig.network.trackersOf(host));
    return new Client(
        rig, host, SwarmNode.wrap(settings, plain.with(() -> connector, plain.links())));
  }

  void decide(SharingPolicy next) {
    policy = next;
    watchers.forEach(watcher -> watcher.accept(next));
  }

  <R extends TrackerRequest> List<R> heard(Class<R> type) {
    return heard.stream().filter(type::isInstance).map(type::cast).toList();
  }

  List<ViewerReport> reports() {
    return heard(TrackerRequest.Report.class).stream().map(TrackerRequest.Report::report).toList();
  }

  long total(Figure figure) {
    return reports().stream().mapToLong(report -> report.figures().get(figure.ordinal())).sum();
  }

  private TrackerConnector inFrontOf(TrackerConnector matcher) {
    return new TrackerConnector() {
      @Override
      public TrackerSocket connect(URI tracker, TrackerListener listener) {
        TrackerSocket socket = matcher.connect(tracker, listener);
        boolean ours = tracker.toString().equals(URL);
        return new TrackerSocket() {
          @Override
          public void send(TrackerRequest request) {
            (ours ? heard : heardElsewhere).add(request);
            if (request instanceof TrackerRequest.Watch watch && answers) {
              watchers.add(next -> listener.onMessage(terms(watch, next)));
              listener.onMessage(terms(watch, policy));
            }
            socket.send(
                request instanceof TrackerRequest.ForStream named ? named.request() : request);
          }

          @Override
          public void close() {
            socket.close();
          }
        };
      }

      @Override
      public void close() {
        matcher.close();
      }
    };
  }

  private TrackerMessage terms(TrackerRequest.Watch watch, SharingPolicy decided) {
    boolean good = goodToken.test(String.valueOf(watch.token()));
    return new TrackerMessage.Terms(
        watch.stream(), decided, good, good ? null : "bad", Duration.ofSeconds(10), renewIn, null);
  }
}

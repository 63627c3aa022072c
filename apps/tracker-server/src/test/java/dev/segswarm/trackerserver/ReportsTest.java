package dev.segswarm.trackerserver;

import static dev.segswarm.fixtures.Patience.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportsTest extends OperatorFixture {
  private static final long GB = 1_000_000_000;
  private static final String STRANGER = "X-Forwarded-For: 192.0.2.7";

  @Test
  void reportsAddUpByEachLabelAndASeedersBytesCountAgainstTheSaving() throws Exception {
    int port = start(operated("a").price(0.5, "EUR"));
    send(
        viewer(port, "news"),
        report("news", GB, 7 * GB).put("starts", 1).put("startup_millis", 400));
    send(
        viewer(port, "sport"),
        report("sport", 2 * GB, 0)
            .put("kind", "gateway")
            .put("cohort", "http")
            .put("reason", "outside_share")
            .put("stalls", 2)
            .put("stall_millis", 2500));
    send(viewer(port, "news"), report("news", GB, 0).put("kind", "seeder").put("play_millis", 0));

    await().until(() -> get(port, "audience").at("/total/viewers").asInt() == 2);
    for (String span : List.of("hour", "day", "month")) {
      JsonNode all = get(port, "audience?span=" + span);
      assertThat(all.at("/total/httpBytes").asLong()).isEqualTo(4 * GB);
      assertThat(all.at("/total/savedBytes").asLong()).isEqualTo(6 * GB);
      assertThat(all.at("/total/savedPrice").asDouble()).isEqualTo(3);
      assertThat(all.at("/total/offload").asDouble()).isCloseTo(0.6, within(1e-9));
      assertThat(all.get("series").findValues("p2pBytes"))
          .filteredOn(n -> n.asLong() > 0)
          .hasSize(1);
      assertThat(all.at("/cohorts/0/stallRatio").asDouble()).isEqualTo(0.2);
      assertThat(all.at("/cohorts/1/startupSeconds").asDouble()).isEqualTo(0.4);
      assertThat(all.get("reasons").findValuesAsText("name"))
          .containsExactly("none", "outside_share");
    }
    assertThat(get(port, "audience?stream=news&kind=browser").at("/total/httpBytes").asLong())
        .isEqualTo(GB);
    assertThat(call(port, "GET /console/metrics", ""))
        .contains(
            "segswarm_audience_viewers{stream=\"news\",kind=\"browser\",cohort=\"p2p\"} 1\n",
            "_stall_seconds_total{stream=\"sport\",kind=\"gateway\",cohort=\"http\"} 2.500\n",
            "kind=\"gateway\",cohort=\"http\",reason=\"outside_share\"} 2000000000\n");
    assertThat(http(port, "GET /metrics HTTP/1.1"))
        .contains("reports_total 3")
        .doesNotContain("news");
  }

  @Test
  void aLiarCountsForNoMoreThanOneViewerCouldHaveDone() throws Exception {
    int port = start(operated("a").maxViewerRate(8_000_000));
    long start = System.nanoTime();

    for (int reconnections = 0; reconnections < 5; reconnections++) {
      try (TestSocket liar = viewer(port, "news", STRANGER)) {
        for (int i = 0; i < 10; i++) {
          send(liar, report("news", 0, 1000 * GB).put("stalls", 1_000_000));
        }
      }
    }

    JsonNode total = get(port, "audience").get("total");
    long millis = (System.nanoTime() - start) / 1_000_000 + 10;
    assertThat(total.get("p2pBytes").asLong()).isBetween(1L, 2 * millis * 1000);
    assertThat(total.get("stalls").asLong()).isLessThanOrEqualTo(millis / 1000);
  }

  @Test
  void oneAddressCannotPoseAsAnAudience() throws Exception {
    int port = start(operated("a"));
    List<TestSocket> crowd = new ArrayList<>();
    while (crowd.size() < 32) {
      crowd.add(viewer(port, "news", STRANGER));
      send(crowd.get(crowd.size() - 1), report("news", 0, 1));
    }
    TestSocket more = viewer(port, "news", STRANGER);

    assertThat(more.ask(report("news", 0, 1)).get("rejected").asText()).contains("limit of 32");
    assertThat(get(port, "audience").get("uncountedReports").asInt()).isOne();

    crowd.get(0).close();
    await().until(() -> stat(port, "connections") == 32);
    send(more, report("news", 0, 1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'p2p_bytes':-1}                  | p2p_bytes must be a whole number
          {'p2p_bytes':1e30}                | p2p_bytes must be a whole number
          {'stalls':'many'}                 | stalls must be a whole number
          {'cohort':null}                   | cohort must be p2p or http
          {'stream':'sport'}                | does not watch that stream
          {'stream':'https://a/b?token=1'}  | no URL
          {'stream':'two\\nlines'}          | printable
          """)
  void aBadReportIsRefusedAndCountsForNothing(String change, String reason) throws Exception {
    int port = start(operated("a"));

    JsonNode reply =
        viewer(port, "news").ask(report("news", 5, 5).setAll((ObjectNode) json(change)));

    assertThat(reply.get("rejected").asText()).contains(reason);
    assertThat(get(port, "audience").get("streams")).isEmpty();
  }

  @Test
  void aTrackerWithoutAConsoleAsksForNoReports() throws Exception {
    TestSocket socket = connect(start(tracker()));

    assertThat(socket.ask(message("watch", "news")).get("report_interval").asInt()).isZero();
    assertThat(socket.ask(report("news", 1, 1)).get("rejected").asText()).contains("no console");
  }

  @Test
  void theNumberOfNamesIsBoundedWhileTotalsStayRight() throws Exception {
    int port = start(operated("a"));
    patch(port, "?stream=main", "{'share':10}");
    List<String> names = new ArrayList<>();
    IntStream.range(0, 250).forEach(n -> names.add("s" + n));
    names.add("main");
    TestSocket socket = connect(port);

    for (String name : names) {
      socket.ask(message("watch", name));
      send(socket, report(name, 1, 0));
    }

    JsonNode audience = get(port, "audience?span=month");
    assertThat(audience.at("/total/httpBytes").asInt()).isEqualTo(251);
    assertThat(audience.get("streams").findValuesAsText("name"))
        .hasSizeLessThanOrEqualTo(202)
        .contains("main", "(other streams)");
    assertThat(
            call(port, "GET /console/metrics", "")
                .lines()
                .filter(line -> line.contains("stalls_total{")))
        .hasSizeLessThanOrEqualTo(202);
  }

  @Test
  void aNameCannotBreakOutOfAMetricsLabel() throws Exception {
    int port = start(operated("a"));
    String odd = "a\"} 9\\ \u4e16";

    send(viewer(port, odd), report(odd, 1, 0));

    assertThat(call(port, "GET /console/metrics", ""))
        .contains("{stream=\"a\\\"} 9\\\\ \u4e16\",kind=");
  }

  @Test
  void theGrafanaDashboardAsksOnlyForMetricsThatExist() throws Exception {
    int port = start(operated("a"));
    String metrics = call(port, "GET /console/metrics", "");

    List<String> queries = get(port, "grafana.json").findValuesAsText("expr");

    assertThat(Pattern.compile("segswarm_\\w+").matcher(queries.toString()).results())
        .hasSizeGreaterThan(20)
        .allSatisfy(name -> assertThat(metrics).contains("# TYPE " + name.group() + " "));
  }
}

package dev.segswarm.transport.internal.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class GatheringTest {
  private static final Candidate HOST = candidate("10.0.0.2 5000 typ host");
  private static final Candidate HOST_6 = candidate("fd00::2 5001 typ host");
  private static final Candidate PUBLIC = candidate("192.0.2.1 6000 typ srflx");

  private final Gathering.Usual usual = new Gathering.Usual();

  @Test
  void theFirstLinkWaitsAndLeavesOnce() {
    Gathering first = found(HOST, PUBLIC);
    assertThat(first.takeIfReady()).isEmpty();

    first.stopWaiting();

    assertThat(first.takeIfReady()).contains(List.of(HOST, PUBLIC));
    assertThat(first.takeIfReady()).isEmpty();
  }

  @Test
  void laterLinksLeaveWithTheLastUsualCandidate() {
    waitOut(found(HOST, PUBLIC));

    Gathering later = found(HOST, HOST_6);
    assertThat(later.takeIfReady()).isEmpty();
    later.add(PUBLIC);

    assertThat(later.takeIfReady()).contains(List.of(HOST, HOST_6, PUBLIC));
  }

  @Test
  void aServerIsWaitedForOnlyWhileItAnswers() {
    waitOut(found(HOST, PUBLIC));
    waitOut(found(HOST));

    Gathering duringSilence = found(HOST);
    assertThat(duringSilence.takeIfReady()).contains(List.of(HOST));
    duringSilence.add(PUBLIC);

    assertThat(found(HOST).takeIfReady()).isEmpty();
  }

  @Test
  void aLinkWithoutCandidatesLeavesWithTheFirstThatComes() {
    Gathering slow = found();
    slow.stopWaiting();
    assertThat(slow.takeIfReady()).isEmpty();

    slow.add(HOST);
    slow.add(HOST);

    assertThat(slow.takeIfReady()).contains(List.of(HOST));
  }

  @Test
  void anAnswerThatHasFoundARouteLeavesAtOnceAndTeachesNothing() {
    waitOut(found(HOST, PUBLIC));
    Gathering answer = found(HOST);

    answer.routeFound();
    answer.stopWaiting();

    assertThat(answer.takeIfReady()).contains(List.of(HOST));
    assertThat(found(HOST).takeIfReady()).isEmpty();
  }

  private Gathering found(Candidate... candidates) {
    Gathering gathering = new Gathering(usual);
    for (Candidate candidate : candidates) {
      gathering.add(candidate);
    }
    return gathering;
  }

  private static void waitOut(Gathering gathering) {
    gathering.stopWaiting();
    assertThat(gathering.takeIfReady()).isNotEmpty();
  }

  private static Candidate candidate(String rest) {
    return Candidate.parse("candidate:1 1 udp 100 " + rest);
  }
}

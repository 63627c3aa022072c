package dev.segswarm.demo.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A quarter of sixteen viewers do harm, and a seeder signs. */
class HarmfulViewersTest {
  private static Outcome run(String... lines) {
    String usual =
        "viewers = 16\njoin-over = 6s\nmeasure-from = 10s\nmeasure-for = 30s\nseeder = signing\n";
    Scenario scenario = Scenario.parse("harm", usual);
    for (String line : lines) {
      scenario = scenario.with(line.split(" = ")[0], line.split(" = ")[1]);
    }
    return Simulation.run(scenario, Mode.DEADLINE, 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"corrupting", "forging", "accusing", "withholding", "refusing"})
  void noWrongByteIsPlayedAndNoHonestPeerBanned(String harm) {
    Outcome outcome = run(harm + " = 25%", "corruption = any-byte");

    assertThat(outcome.wrongSegments()).isZero();
    assertThat(outcome.honestPeersBanned()).isZero();
    assertThat(outcome.offload()).isGreaterThan(0.5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"corrupting = 7%", "forging = 7%"})
  void withoutASignerLiarsThatHaveEarnedTrustAreFoundOutBeforeTheirBytesPlay(String harm) {
    Outcome outcome =
        run("seeder = none", "viewers = 30", harm, "corruption = any-byte", "corrupt-after = 12s");

    assertThat(outcome.wrongShare()).isLessThan(0.01);
    assertThat(outcome.harmfulPeersBanned()).isPositive();
    assertThat(outcome.honestPeersBanned()).isZero();
    assertThat(outcome.stalls()).isZero();
  }

  @Test
  void withoutASignerAFifthThatAccusesHonestPeersGetsNoneBanned() {
    Outcome outcome =
        run("seeder = none", "viewers = 30", "accusing = 20%", "corruption = any-byte");

    assertThat(outcome.harmfulPeersBanned()).isPositive();
    assertThat(outcome.honestPeersBanned()).isZero();
  }

  @Test
  void onePeerThatAnnouncesAndRefusesDoesNotBreakTheElection() {
    Scenario eight = Scenario.builtIn("live-8").with("measure-for", "60s").with("viewers", "9");

    assertThat(Simulation.run(eight.with("refusing", "12%"), Mode.DEADLINE, 1).originCopies())
        .isLessThan(1.5);
  }

  @Test
  void aWithholderThatKeepsChangingItsIdCausesNoStall() {
    assertThat(run("withholding = 25%", "new-id-every = 5s").stalls()).isZero();
  }

  @Test
  void aTurncoatIsBannedOnlyOnceItLies() {
    assertThat(run("corrupting = 25%", "corrupt-after = 45s").harmfulPeersBanned()).isZero();
    assertThat(run("corrupting = 25%", "corrupt-after = 15s").harmfulPeersBanned()).isPositive();
  }

  @Test
  void aLiarThatChangesItsIdHasToBeBannedAgain() {
    Outcome changing = run("corrupting = 25%", "new-id-every = 8s");

    assertThat(changing.harmfulPeersBanned())
        .isGreaterThan(run("corrupting = 25%").harmfulPeersBanned());
    assertThat(changing.honestPeersBanned()).isZero();
  }
}

package dev.segswarm.acceptance.platform;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segswarm.acceptance.platform.Platform.Behaviour;
import dev.segswarm.core.ByteRange;
import dev.segswarm.core.LoadException;
import dev.segswarm.core.LoadException.Code;
import dev.segswarm.core.RequestKind;
import dev.segswarm.core.internal.Cancellable;
import dev.segswarm.core.internal.OriginListener;
import dev.segswarm.core.internal.OriginRequest;
import dev.segswarm.core.internal.OriginResponse;
import dev.segswarm.fixtures.Patience;
import dev.segswarm.fixtures.Responses;
import dev.segswarm.storage.SegmentBytes;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class OriginContractTest extends PlatformContract {
  private static final byte[] BODY = Responses.noise("segment", 200_000);

  @Test
  void aResourceComesAsAHeadThenDataThenTheEnd() {
    String url = platform.serve(BODY, Behaviour.HONEST);

    Attempt attempt = fetch(url, null);

    assertThat(attempt.events()).matches("head (data )+end");
    assertThat(attempt.bytes()).isEqualTo(BODY);
    assertThat(attempt.head.url()).isEqualTo(url);
    assertThat(attempt.head.length()).isEqualTo(BODY.length);
    assertThat(attempt.head.resourceLength()).isEqualTo(BODY.length);
  }

  @Test
  void anEmptyResourceHasNoData() {
    assertThat(fetch(platform.serve(new byte[0], Behaviour.HONEST), null).events())
        .isEqualTo("head end");
  }

  @Test
  void aResourceOfUnstatedLengthSaysSo() {
    Attempt attempt = fetch(platform.serve(BODY, Behaviour.STATES_NO_LENGTH), null);

    assertThat(attempt.head.length()).isEqualTo(-1);
    assertThat(attempt.bytes()).isEqualTo(BODY);
  }

  @ParameterizedTest
  @EnumSource(names = {"HONEST", "IGNORES_RANGE"})
  void aRangeGivesExactlyItsBytes(Behaviour behaviour) {
    Attempt attempt = fetch(platform.serve(BODY, behaviour), new ByteRange(70_000, 129_999));

    assertThat(attempt.events()).matches("head (data )+end");
    assertThat(attempt.bytes()).isEqualTo(Arrays.copyOfRange(BODY, 70_000, 130_000));
    assertThat(attempt.head.length()).isEqualTo(60_000);
    assertThat(attempt.head.resourceLength()).isEqualTo(BODY.length);
    assertThat(attempt.head.rangeIgnored()).isEqualTo(behaviour == Behaviour.IGNORES_RANGE);
  }

  @Test
  void aRangeEndsWithTheResource() {
    String url = platform.serve(BODY, Behaviour.HONEST);
    byte[] tail = Arrays.copyOfRange(BODY, 150_000, BODY.length);

    assertThat(fetch(url, new ByteRange(150_000, Long.MAX_VALUE)).bytes()).isEqualTo(tail);
    assertThat(fetch(url, new ByteRange(150_000, 999_999)).bytes()).isEqualTo(tail);
    assertThat(fetch(url, new ByteRange(BODY.length, 999_999)).failure.status()).hasValue(416);
  }

  @Test
  void anErrorStatusIsAFailureWithoutAHead() {
    Attempt attempt = fetch(platform.refuse(503), null);

    assertThat(attempt.events()).isEqualTo("failure");
    assertThat(attempt.failure.code()).isEqualTo(Code.HTTP_STATUS);
    assertThat(attempt.failure.status()).hasValue(503);
  }

  @ParameterizedTest
  @CsvSource({"BREAKS_HALFWAY, NETWORK", "STALLS_HALFWAY, TIMEOUT", "NEVER_ANSWERS, TIMEOUT"})
  void anUnfinishedResponseFailsAfterARightBeginning(Behaviour behaviour, Code code) {
    Duration patience = code == Code.TIMEOUT ? A_WHILE.multipliedBy(2) : Patience.LIMIT;

    Attempt attempt =
        finish(
            new Attempt(),
            request(platform.serve(BODY, behaviour), null, patience, Long.MAX_VALUE));

    assertThat(attempt.events()).matches("(head (data )*)?failure");
    assertThat(attempt.failure.code()).isEqualTo(code);
    assertThat(attempt.bytes()).isEqualTo(Arrays.copyOf(BODY, attempt.bytes().length));
  }

  @Test
  void aBodyOverTheLimitFails() {
    String url = platform.serve(BODY, Behaviour.HONEST);

    assertThat(
            finish(new Attempt(), request(url, null, Patience.LIMIT, BODY.length - 1))
                .failure
                .code())
        .isEqualTo(Code.LIMIT);
    assertThat(finish(new Attempt(), request(url, null, Patience.LIMIT, BODY.length)).bytes())
        .isEqualTo(BODY);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 100_000, 200_000})
  void nothingFollowsACancel(int afterBytes) {
    String url = platform.serve(BODY, Behaviour.HONEST);
    Attempt attempt = new Attempt();
    attempt.cancelAfterBytes = afterBytes;

    finish(attempt, request(url, null, Patience.LIMIT, Long.MAX_VALUE));
    platform.pass(machine, A_WHILE);

    assertThat(attempt.events()).matches("head (data )*cancel");
  }

  private Attempt fetch(String url, @Nullable ByteRange range) {
    return finish(new Attempt(), request(url, range, Patience.LIMIT, Long.MAX_VALUE));
  }

  private static OriginRequest request(
      String url, @Nullable ByteRange range, Duration patience, long maxBytes) {
    return new OriginRequest(
        RequestKind.SEGMENT, url, range, Map.of(), null, patience, patience, maxBytes);
  }

  private Attempt finish(Attempt attempt, OriginRequest request) {
    platform.on(
        machine,
        () -> {
          attempt.transfer = machine.origin().fetch(request, attempt);
          assertThat(attempt.events()).as("calls from within fetch").isEmpty();
        });
    platform.runUntil(
        "the attempt to end", () -> attempt.events().matches(".*(end|failure|cancel).*"));
    return attempt;
  }

  private static final class Attempt implements OriginListener {
    private final List<String> events = new CopyOnWriteArrayList<>();
    private final ByteArrayOutputStream body = new ByteArrayOutputStream();
    int cancelAfterBytes = Integer.MAX_VALUE;
    Cancellable transfer;
    OriginResponse head;
    LoadException failure;

    String events() {
      return String.join(" ", events);
    }

    byte[] bytes() {
      return body.toByteArray();
    }

    @Override
    public void onResponse(OriginResponse response) {
      head = response;
      events.add("head");
      cancelIfDue();
    }

    @Override
    public void onData(SegmentBytes data) {
      body.writeBytes(data.toArray());
      events.add(data.size() > 0 ? "data" : "empty");
      cancelIfDue();
    }

    @Override
    public void onComplete() {
      events.add("end");
    }

    @Override
    public void onFailure(LoadException cause) {
      failure = cause;
      events.add("failure");
    }

    private void cancelIfDue() {
      if (body.size() >= cancelAfterBytes) {
        transfer.cancel();
        events.add("cancel");
      }
    }
  }
}

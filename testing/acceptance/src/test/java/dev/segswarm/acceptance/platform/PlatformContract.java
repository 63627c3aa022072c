package dev.segswarm.acceptance.platform;

import dev.segswarm.core.internal.Environment;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Runs each test of a subclass once on every platform. A new platform is added to {@link Kind}. */
@ParameterizedClass
@EnumSource(PlatformContract.Kind.class)
abstract class PlatformContract {
  enum Kind {
    JVM,
    VIRTUAL
  }

  /** Long enough for a stray callback to show up on loopback and in the simulated network. */
  static final Duration A_WHILE = Duration.ofMillis(200);

  @Parameter Kind kind;

  Platform platform;
  Environment machine;

  @BeforeEach
  void openPlatform() {
    platform =
        switch (kind) {
          case JVM -> new JvmPlatform();
          case VIRTUAL -> new VirtualPlatform();
        };
    machine = platform.machine();
  }

  @AfterEach
  void closePlatform() {
    platform.close();
  }
}

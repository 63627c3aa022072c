package dev.segswarm.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;

/** What a command did, when run in this process. */
record Outcome(int code, String out, String err) {
  static Outcome of(String... arguments) {
    return of(Map.of(), arguments);
  }

  static Outcome of(Map<String, String> environment, String... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code = Main.run(arguments, environment, new PrintWriter(out), new PrintWriter(err));
    return new Outcome(code, out.toString(), err.toString());
  }

  /** It ended with this code and one line that has these words, and perhaps a pointer to help. */
  Outcome assertFailed(int expected, String... words) {
    assertThat(err.replaceFirst("Try '.* --help'.\\R$", ""))
        .hasLineCount(1)
        .startsWith("segswarm: ")
        .contains(words);
    assertThat(code).as(err).isEqualTo(expected);
    assertThat(out).isEmpty();
    return this;
  }
}

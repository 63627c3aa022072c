package dev.segswarm.web.internal.compiler;

import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What portable code must not reach. TeaVM imitates some of it, so it would compile, and then
 * behave otherwise than on a JVM or add tens of kilobytes to every page.
 */
final class Portability {
  private record Rule(String what, Pattern methods) {
    Rule(String what, String methods) {
      this(what, Pattern.compile(methods));
    }
  }

  /** Each pattern matches a class's name, {@code #} and a method's name. */
  private static final List<Rule> RULES =
      List.of(
          new Rule(
              "a thread",
              "java\\.lang\\.(Thread#(start|sleep|join|yield)|Object#wait)"
                  + "|java\\.util\\.(Timer#.*|concurrent\\.\\w*(Blocking|Executors|Latch).*)"),
          new Rule("a file", "java\\.(io\\.(RandomAccess)?File|nio\\.(file|channels)\\.).*"),
          new Rule("a socket", "java\\.net\\.(\\w*Socket|Inet|URL#|\\w*URLConnection).*"),
          new Rule("java.net.http", "java\\.net\\.http\\..*"),
          new Rule(
              "reflection",
              "java\\.lang\\.(reflect\\.(Method|Field|Constructor|Proxy)#.*"
                  + "|Class#(forName|newInstance|get(Declared)?(Method|Field|Constructor)s?))"
                  + "|java\\.util\\.ServiceLoader#.*"),
          new Rule(
              "a large part of the class library",
              "java\\.(math\\.Big|text\\.\\w*Format|time\\.(format|zone)\\."
                  + "|util\\.(Formatter|Calendar|TimeZone)).*"));

  private Portability() {}

  /** Null if a page may run the method. */
  static @Nullable String objectionTo(String className, String methodName) {
    for (Rule rule : RULES) {
      if (rule.methods.matcher(className + "#" + methodName).matches()) {
        return "Portable code reaches " + rule.what;
      }
    }
    return null;
  }
}

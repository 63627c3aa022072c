package dev.segswarm.web.internal.jdk;

import org.slf4j.Logger;
import org.slf4j.helpers.NOPLogger;
import org.teavm.interop.NoSideEffects;
import org.teavm.jso.JSBody;

/** Writes warnings to the browser's console. Its signatures are those of SLF4J's. */
public final class PageLog {
  private PageLog() {}

  /** Only method references, such as {@code LOG::warn}, still call the logger itself. */
  @NoSideEffects
  public static Logger logger() {
    return NOPLogger.NOP_LOGGER;
  }

  public static void warn(String message) {
    print(message);
  }

  public static void warn(String message, Throwable cause) {
    warn(message, new Object[] {cause});
  }

  public static void warn(String format, Object argument) {
    warn(format, new Object[] {argument});
  }

  public static void warn(String format, Object first, Object second) {
    warn(format, new Object[] {first, second});
  }

  public static void warn(String format, Object[] arguments) {
    StringBuilder line = new StringBuilder();
    int from = 0;
    for (Object argument : arguments) {
      int gap = format.indexOf("{}", from);
      line.append(gap < 0 ? format.substring(from) + ": " : format.substring(from, gap));
      line.append(argument);
      from = gap < 0 ? format.length() : gap + 2;
    }
    print(line + format.substring(from));
  }

  @JSBody(params = "line", script = "console.warn('segswarm: ' + line)")
  private static native void print(String line);
}

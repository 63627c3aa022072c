package dev.segswarm.web.internal.jdk;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.Key;
import java.util.Objects;
import org.teavm.jso.JSBody;

/** Numbers, buffers and streams. */
public final class LangPatches {
  private LangPatches() {}

  /** The usual text would put the name of every class into the script. */
  @Patch
  public static String toString(Object object) {
    return "an object";
  }

  @Patch
  public static ByteBuffer slice(ByteBuffer buffer, int index, int length) {
    Objects.checkFromIndexSize(index, length, buffer.limit());
    return buffer.duplicate().position(index).limit(index + length).slice();
  }

  @Patch
  public static void writeBytes(ByteArrayOutputStream out, byte[] bytes) {
    out.write(bytes, 0, bytes.length);
  }

  @Patch(staticIn = "java.lang.Double")
  public static double parseDouble(String text) {
    String number = text.trim();
    if (!isDecimal(number)) {
      throw new NumberFormatException("For input string: \"" + text + "\"");
    }
    return parse(number);
  }

  /** A builder turns doubles into text for {@code Double.toString} and for concatenation too. */
  @Patch
  public static StringBuilder append(StringBuilder text, double value) {
    return text.append(toString(value));
  }

  @Patch
  public static StringBuilder append(StringBuilder text, float value) {
    return text.append(toString(value));
  }

  @Patch(staticIn = "java.lang.Double")
  public static String toString(double value) {
    double size = Math.abs(value);
    boolean plain = size == 0 || (size >= 1e-3 && size < 1e7) || !Double.isFinite(value);
    return plain ? plain(value) : scientific(value);
  }

  /** A page makes its key from bytes that the scripts have checked. */
  @Patch(staticIn = "dev.segswarm.core.SettingChecks")
  public static Key ed25519(String name, Key key) {
    return Objects.requireNonNull(key, name);
  }

  @JSBody(
      params = "text",
      script =
          "return /^[+-]?(NaN|Infinity|(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?[dDfF]?)$/.test(text)")
  private static native boolean isDecimal(String text);

  @JSBody(params = "text", script = "return parseFloat(text)")
  private static native double parse(String text);

  @JSBody(
      params = "value",
      script =
          "return Object.is(value, -0) ? '-0.0' : value + (Number.isInteger(value) ? '.0' : '')")
  private static native String plain(double value);

  @JSBody(
      params = "value",
      script = "return value.toExponential().replace(/^(-?\\d)e/, '$1.0e').replace(/e\\+?/, 'E')")
  private static native String scientific(double value);
}

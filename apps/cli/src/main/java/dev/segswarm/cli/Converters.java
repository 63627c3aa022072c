package dev.segswarm.cli;

import dev.segswarm.common.internal.Units;
import java.time.Duration;
import java.util.function.Function;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of options, and refuses them in the way that picocli expects. */
final class Converters {
  private Converters() {}

  /** Bytes, from text such as {@code 256MB}. */
  static final class Size implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return size(text);
    }
  }

  /** Bits per second, from text such as {@code 800kbit}. */
  static final class Rate implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return rate(text);
    }
  }

  /** A TCP port, where 0 leaves the choice to the system. */
  static final class Port implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      if (!text.strip().matches("\\d{1,5}") || Integer.parseInt(text.strip()) > 65_535) {
        throw bad(text, "a port from 0 to 65535");
      }
      return Integer.valueOf(text.strip());
    }
  }

  /** A whole number, 1 or more. */
  static final class Count implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      if (!text.strip().matches("0*[1-9]\\d{0,8}")) {
        throw bad(text, "a whole number of 1 or more");
      }
      return Integer.valueOf(text.strip());
    }
  }

  static long size(String text) {
    return read(text, Units::bytes);
  }

  static long rate(String text) {
    return Math.round(read(text, Units::bitsPerSecond));
  }

  static Duration duration(String text) {
    return read(text, Units::duration);
  }

  static TypeConversionException bad(String text, String wanted) {
    return new TypeConversionException("'" + text + "' is not " + wanted);
  }

  private static <T> T read(String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException(e.getMessage());
    }
  }
}

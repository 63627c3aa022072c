package dev.segswarm.cli;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ConfiguratorRank;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs to standard error, one line an event. Logback finds this as a service, which spares it the
 * reading of XML. With {@code -Dlogback.configurationFile} that file is used instead.
 */
@ConfiguratorRank(ConfiguratorRank.CUSTOM_NORMAL_PRIORITY)
public final class Logging extends ContextAwareBase implements Configurator {
  private static final String OURS = "dev.segswarm";

  private static volatile boolean verbose;
  private static volatile @Nullable LogWriter background;
  private static volatile @Nullable LoggerContext configured;

  static void setVerbose(boolean enabled) {
    verbose = enabled;
    LoggerContext context = configured;
    if (context != null) {
      context.getLogger(OURS).setLevel(enabled ? Level.DEBUG : Level.INFO);
    }
  }

  /** For commands that run many nodes, or report in their own words what befalls one. */
  static void silenceNodes() {
    LoggerFactory.getILoggerFactory();
    LoggerContext context = configured;
    if (context != null && !verbose) {
      context.getLogger(OURS).setLevel(Level.ERROR);
    }
  }

  /** Until the writer is closed, logging never waits for standard error. */
  static LogWriter inBackground() {
    LogWriter writer = new LogWriter(Logging::write);
    background = writer;
    return writer;
  }

  static boolean isVerbose() {
    return verbose;
  }

  @Override
  public ExecutionStatus configure(LoggerContext context) {
    if (System.getProperty("logback.configurationFile") != null) {
      return ExecutionStatus.INVOKE_NEXT_IF_ANY;
    }
    StandardError appender = new StandardError();
    appender.setContext(context);
    appender.start();
    // Libraries stay at WARN even with -v: their details show headers and messages.
    context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
    context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
    configured = context;
    setVerbose(verbose);
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  static String format(ILoggingEvent event) {
    StringBuilder line = new StringBuilder();
    line.append(Instant.ofEpochSecond(event.getTimeStamp() / 1000)).append(' ');
    line.append((event.getLevel() + "  ").substring(0, 6));
    if (verbose) {
      String logger = event.getLoggerName();
      line.append(logger.substring(logger.lastIndexOf('.') + 1)).append(": ");
    }
    line.append(Failures.printable(String.valueOf(event.getFormattedMessage())));
    Throwable thrown =
        event.getThrowableProxy() instanceof ThrowableProxy proxy ? proxy.getThrowable() : null;
    if (thrown != null && !verbose) {
      line.append(": ").append(Failures.printable(thrown.toString()));
    }
    line.append(System.lineSeparator());
    return thrown != null && verbose ? line + Failures.trace(thrown) : line.toString();
  }

  private static void write(String line) {
    System.err.writeBytes(line.getBytes(StandardCharsets.UTF_8));
    System.err.flush();
  }

  private static final class StandardError extends AppenderBase<ILoggingEvent> {
    @Override
    protected void append(ILoggingEvent event) {
      // Clears a progress bar that may be on the line.
      String line = (Text.isErrorTerminal() ? "\r\033[K" : "") + format(event);
      LogWriter writer = background;
      if (writer == null || !writer.offer(line)) {
        write(line);
      }
    }
  }
}

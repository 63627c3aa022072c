package dev.segswarm.cli;

import dev.segswarm.common.internal.Redaction;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import picocli.CommandLine;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns what went wrong into one line and an exit code. */
final class Failures {
  private Failures() {}

  static int wrongUse(ParameterException wrong) {
    CommandSpec command = wrong.getCommandLine().getCommandSpec();
    // A mistyped option comes first, as its value is then taken for an argument, and refused.
    List<String> strange =
        wrong instanceof UnmatchedArgumentException unmatched
            ? unmatched.getUnmatched()
            : wrong.getCommandLine().getUnmatchedArguments();
    String message = strange.isEmpty() ? refusal(wrong) : unmatched(strange, command);
    PrintWriter err = wrong.getCommandLine().getErr();
    err.println("segswarm: " + message);
    err.println("Try '" + command.qualifiedName() + " --help'.");
    return ExitCode.USAGE;
  }

  /** Picocli's message, without its talk of positional parameters and Java's types. */
  static String refusal(ParameterException wrong) {
    return describe(wrong)
        .replaceFirst("^Invalid value for positional parameter at index \\S+ \\(.*?\\): ", "")
        .replaceFirst("^Invalid value for option '(.*?)'( \\(.*?\\))?: ", "$1: ")
        .replaceFirst("^Value for option option", "the value of")
        .replaceFirst("^Missing required (parameters?|options?):", "missing")
        .replaceFirst("^Missing required parameter for option", "missing the value of")
        .replaceFirst(" is not an? (int|long)$", " is not a whole number")
        .replaceFirst(
            "cannot convert ('.*') to InetAddress.*", "$1 is not an IP address or a known host");
  }

  static int of(Exception thrown, CommandLine command) {
    Throwable cause = thrown;
    while (isWrapper(cause) && cause.getCause() != null) {
      cause = cause.getCause();
    }
    boolean wrongUse = cause instanceof IllegalArgumentException;
    boolean expected =
        wrongUse || cause instanceof IOException || cause instanceof IllegalStateException;
    String message = expected ? describe(cause) : cause.getClass().getName() + "; -v shows where";
    command.getErr().println("segswarm: " + message);
    if (Logging.isVerbose()) {
      command.getErr().print(trace(cause));
    }
    return wrongUse ? ExitCode.USAGE : ExitCode.SOFTWARE;
  }

  /** One printable line, with no URL's query or password. */
  static String describe(Throwable thrown) {
    String message = thrown.getMessage() == null ? thrown.toString() : thrown.getMessage();
    if (thrown instanceof NoSuchFileException missing && missing.getReason() == null) {
      message += ": no such file or folder";
    } else if (thrown instanceof AccessDeniedException denied && denied.getReason() == null) {
      message += ": permission denied";
    } else if (thrown instanceof BindException && !message.contains("port")) {
      message = "cannot listen: " + message + "; choose another --port or --bind";
    }
    return printable(message);
  }

  /** A stack trace whose messages are as safe as {@link #describe} makes them. */
  static String trace(Throwable thrown) {
    StringBuilder text = new StringBuilder();
    Throwable cause = thrown;
    for (int depth = 0; cause != null && depth < 8; depth++, cause = cause.getCause()) {
      text.append(depth == 0 ? "  " : "  caused by ").append(printable(cause.toString()));
      for (StackTraceElement frame : cause.getStackTrace()) {
        text.append(System.lineSeparator()).append("    at ").append(frame);
      }
      text.append(System.lineSeparator());
    }
    return text.toString();
  }

  static String printable(String message) {
    return Text.oneLine(Redaction.text(message));
  }

  /** Shows only the first word: what follows a mistyped option may be a secret. */
  private static String unmatched(List<String> words, CommandSpec command) {
    String word = words.get(0);
    if (word.startsWith("-")) {
      String name = word.split("=", 2)[0];
      Optional<String> meant = Text.nearest(name, command.optionsMap().keySet());
      return "unknown option '" + printable(name) + "'" + Text.didYouMean(meant);
    }
    if (command.parent() == null) {
      Optional<String> meant = Text.nearest(word, command.subcommands().keySet());
      return "unknown command '" + printable(word) + "'" + Text.didYouMean(meant);
    }
    return "one argument too many; put quotes around a value that has spaces";
  }

  private static boolean isWrapper(Throwable thrown) {
    return thrown instanceof CompletionException
        || thrown instanceof ExecutionException
        || thrown instanceof UncheckedIOException;
  }
}

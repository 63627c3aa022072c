package dev.segswarm.trackerserver.internal.protocol;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/**
 * Walks over JSON in place. What it skips it also checks, strictly, because those bytes are relayed
 * as they are, and a browser closes its socket at the first byte that is not UTF-8.
 */
final class JsonScanner {
  static final int MAX_DEPTH = 16;

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  /** The message is not JSON. Has no stack trace, since any client can cause one at will. */
  static final class SyntaxException extends Exception {
    private static final long serialVersionUID = 1;

    SyntaxException(String message) {
      super(message, null, false, false);
    }
  }

  private final byte[] bytes;
  private final int start;
  private final int end;
  private int at;

  JsonScanner(Slice text) {
    bytes = text.bytes();
    start = text.from();
    end = text.to();
    at = start;
  }

  /** The next byte that is not white space, or -1 at the end. */
  int peek() {
    for (; at < end; at++) {
      int next = bytes[at] & 0xFF;
      if (next > ' ' || (next != ' ' && next != '\n' && next != '\r' && next != '\t')) {
        return next;
      }
    }
    return -1;
  }

  /** Enters an object or array, and says whether it has a first element. */
  boolean enter(char open, char close) throws SyntaxException {
    expect(open);
    return !take(close);
  }

  /** After an element: says whether another follows, or else leaves the object or array. */
  boolean next(char close) throws SyntaxException {
    if (take(',')) {
      return true;
    }
    expect(close);
    return false;
  }

  void expect(char symbol) throws SyntaxException {
    if (!take(symbol)) {
      throw unexpected();
    }
  }

  void expectEnd() throws SyntaxException {
    if (peek() != -1) {
      throw unexpected();
    }
  }

  /** Checks a value of any type, and returns its bytes. */
  Slice value() throws SyntaxException {
    peek();
    int from = at;
    skip(0);
    return new Slice(bytes, from, at);
  }

  /** Reads a number, or skips a value of another type and returns NaN. */
  double number() throws SyntaxException {
    int first = peek();
    Slice value = value();
    if (first != '-' && !isDigit(first)) {
      return Double.NaN;
    }
    return value.length() == 1
        ? first - '0'
        : Double.parseDouble(
            new String(bytes, value.from(), value.length(), StandardCharsets.US_ASCII));
  }

  /**
   * Decodes a string, one byte for each character, and returns its length. Skips the value and
   * returns -1 if it is no string, is too long, or has a character past U+00FF.
   */
  int latin1(byte[] into) throws SyntaxException {
    if (peek() != '"') {
      skip(0);
      return -1;
    }
    at++;
    for (int length = 0; ; length++) {
      int character = character();
      if (character < 0) {
        return length;
      }
      if (character > 0xFF || length == into.length) {
        skipRestOfString();
        return -1;
      }
      into[length] = (byte) character;
    }
  }

  /** Reads a field's name as {@link #latin1} does, and the colon after it. */
  int name(byte[] into) throws SyntaxException {
    if (peek() != '"') {
      throw unexpected();
    }
    int length = latin1(into);
    expect(':');
    return length;
  }

  private boolean take(char symbol) {
    if (peek() != symbol) {
      return false;
    }
    at++;
    return true;
  }

  private void skip(int depth) throws SyntaxException {
    if (depth > MAX_DEPTH) {
      throw new SyntaxException("nested deeper than the limit of " + MAX_DEPTH);
    }
    switch (peek()) {
      case '"' -> skipString();
      case '{' -> {
        for (boolean more = enter('{', '}'); more; more = next('}')) {
          skipString();
          expect(':');
          skip(depth + 1);
        }
      }
      case '[' -> {
        for (boolean more = enter('[', ']'); more; more = next(']')) {
          skip(depth + 1);
        }
      }
      case 't' -> skipWord("true");
      case 'f' -> skipWord("false");
      case 'n' -> skipWord("null");
      default -> skipNumber();
    }
  }

  private void skipString() throws SyntaxException {
    expect('"');
    skipRestOfString();
  }

  private void skipRestOfString() throws SyntaxException {
    do {
      at = endOfPlainText(at);
    } while (character() >= 0);
  }

  /** Passes printable ASCII eight bytes at a time, up to a quote or backslash. */
  private int endOfPlainText(int from) {
    int index = from;
    for (; index + Long.BYTES <= end; index += Long.BYTES) {
      long word = (long) WORDS.get(bytes, index);
      // Each subtraction sets a byte's high bit where it borrows. Only the lowest flag is exact.
      long quotes = (word ^ ONES * '"') - ONES;
      long backslashes = (word ^ ONES * '\\') - ONES;
      long controls = word - ONES * ' ';
      long flags = (word | quotes | backslashes | controls) & HIGH_BITS;
      if (flags != 0) {
        return index + Long.numberOfTrailingZeros(flags) / Byte.SIZE;
      }
    }
    return index;
  }

  /** The next character inside a string, or -1 for its closing quote. */
  private int character() throws SyntaxException {
    int first = nextByte();
    if (first >= 0x80) {
      return multiByte(first);
    }
    if (first == '\\') {
      return escape();
    }
    if (first < ' ') {
      throw unexpected();
    }
    return first == '"' ? -1 : first;
  }

  private int escape() throws SyntaxException {
    int letter = nextByte();
    return switch (letter) {
      case 'n' -> '\n';
      case 'r' -> '\r';
      case 't' -> '\t';
      case 'b' -> '\b';
      case 'f' -> '\f';
      case '"', '\\', '/' -> letter;
      case 'u' -> hexDigit() << 12 | hexDigit() << 8 | hexDigit() << 4 | hexDigit();
      default -> throw unexpected();
    };
  }

  private int hexDigit() throws SyntaxException {
    int digit = Character.digit(nextByte(), 16);
    if (digit < 0) {
      throw unexpected();
    }
    return digit;
  }

  private int multiByte(int first) throws SyntaxException {
    if (first < 0xC2 || first > 0xF4) {
      throw unexpected();
    }
    int second = continuation();
    if (first < 0xE0) {
      return (first & 0x1F) << 6 | second;
    }
    int code = (first & 0x0F) << 12 | second << 6 | continuation();
    boolean valid;
    if (first < 0xF0) {
      valid = code >= 0x800 && !Character.isSurrogate((char) code);
    } else {
      code = code << 6 | continuation();
      valid = Character.isSupplementaryCodePoint(code);
    }
    if (!valid) {
      throw unexpected();
    }
    return code;
  }

  private int continuation() throws SyntaxException {
    int next = nextByte();
    if ((next & 0xC0) != 0x80) {
      throw unexpected();
    }
    return next & 0x3F;
  }

  private void skipWord(String word) throws SyntaxException {
    for (int i = 0; i < word.length(); i++) {
      if (nextByte() != word.charAt(i)) {
        throw unexpected();
      }
    }
  }

  private void skipNumber() throws SyntaxException {
    takeAdjacent('-');
    if (!takeAdjacent('0')) {
      skipDigits();
    }
    if (takeAdjacent('.')) {
      skipDigits();
    }
    if (takeAdjacent('e') || takeAdjacent('E')) {
      if (!takeAdjacent('+')) {
        takeAdjacent('-');
      }
      skipDigits();
    }
  }

  private void skipDigits() throws SyntaxException {
    int from = at;
    while (at < end && isDigit(bytes[at])) {
      at++;
    }
    if (at == from) {
      throw unexpected();
    }
  }

  private boolean takeAdjacent(char symbol) {
    boolean found = at < end && bytes[at] == symbol;
    at += found ? 1 : 0;
    return found;
  }

  private static boolean isDigit(int symbol) {
    return symbol >= '0' && symbol <= '9';
  }

  private int nextByte() throws SyntaxException {
    if (at >= end) {
      throw unexpected();
    }
    return bytes[at++] & 0xFF;
  }

  private SyntaxException unexpected() {
    return new SyntaxException("not a JSON object in UTF-8, near byte " + (at - start));
  }
}

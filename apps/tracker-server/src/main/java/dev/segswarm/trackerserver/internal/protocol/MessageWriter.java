package dev.segswarm.trackerserver.internal.protocol;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes what the tracker sends. Each result is valid until the next call. */
public final class MessageWriter {
  private static final byte[] ANNOUNCE = ascii("{\"action\":\"announce\",\"info_hash\":");
  private static final byte[] PEER_ID = ascii(",\"peer_id\":");
  private static final byte[] OFFER_ID = ascii(",\"offer_id\":");
  private static final byte[] OFFER = ascii(",\"offer\":");
  private static final byte[] ANSWER = ascii(",\"answer\":");
  private static final byte[] INTERVAL = ascii(",\"interval\":");
  private static final byte[] COMPLETE = ascii("\"complete\":");
  private static final byte[] INCOMPLETE = ascii(",\"incomplete\":");
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** How JSON spells each byte of an id: the text in the low bytes, its length in the highest. */
  private static final long[] SPELLINGS = new long[256];

  static {
    for (int value = 0; value < SPELLINGS.length; value++) {
      boolean escaped = value < ' ' || value == '"' || value == '\\';
      String text =
          escaped ? "\\u" + Integer.toHexString(0x10000 + value).substring(1) : "" + (char) value;
      byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
      SPELLINGS[value] = (long) WORDS.get(Arrays.copyOf(utf8, 8), 0) | (long) utf8.length << 56;
    }
  }

  private final long intervalSeconds;
  private byte[] bytes = new byte[4096];
  private int length;

  public MessageWriter(Duration announceInterval) {
    intervalSeconds = announceInterval.toSeconds();
  }

  public Slice reply(Request.Announce announce, Counts counts) {
    begin(ANNOUNCE).id(announce.infoHash()).raw(INTERVAL).number(intervalSeconds);
    String warning = announce.warning();
    if (warning != null) {
      raw(ascii(",\"warning message\":")).string(warning);
    }
    return symbol(',').counts(counts).end();
  }

  public Slice offer(Request.Announce from, Request.Offer offer) {
    return relay(from.infoHash(), from.peerId(), offer.offerId(), OFFER, offer.description());
  }

  public Slice answer(Request.Answer answer) {
    return relay(
        answer.infoHash(), answer.peerId(), answer.offerId(), ANSWER, answer.description());
  }

  public Slice scrape(Map<Id, Counts> swarms) {
    begin(ascii("{\"action\":\"scrape\",\"files\":{"));
    int first = length;
    swarms.forEach(
        (infoHash, counts) -> {
          if (length > first) {
            symbol(',');
          }
          id(infoHash).symbol(':').symbol('{').counts(counts);
          raw(ascii(",\"downloaded\":")).number(counts.downloaded()).symbol('}');
        });
    raw(ascii("},\"flags\":{\"min_request_interval\":")).number(intervalSeconds).symbol('}');
    return end();
  }

  /**
   * Always has an action and an info hash, if only an empty one: without the first
   * bittorrent-tracker's client hangs up on all its swarms, and without the second it throws.
   */
  public Slice refusal(@Nullable Id infoHash, String reason) {
    begin(ANNOUNCE);
    if (infoHash == null) {
      string("");
    } else {
      id(infoHash);
    }
    return raw(ascii(",\"failure reason\":")).string(reason).end();
  }

  private Slice relay(Id infoHash, Id from, Slice offerId, byte[] kind, Slice description) {
    begin(ANNOUNCE).id(infoHash).raw(PEER_ID).id(from).raw(OFFER_ID).raw(offerId);
    return raw(kind).raw(description).end();
  }

  private MessageWriter begin(byte[] opening) {
    length = 0;
    return raw(opening);
  }

  private Slice end() {
    symbol('}');
    return new Slice(bytes, 0, length);
  }

  private MessageWriter counts(Counts counts) {
    return raw(COMPLETE).number(counts.complete()).raw(INCOMPLETE).number(counts.incomplete());
  }

  private MessageWriter id(Id id) {
    return symbol('"').spell(id.head(), 8).spell(id.middle(), 8).spell(id.tail(), 4).symbol('"');
  }

  private MessageWriter string(String text) {
    symbol('"');
    text.chars().forEach(character -> spell(character, 1));
    return symbol('"');
  }

  /** Appends the lowest {@code count} bytes of a value, highest first. */
  private MessageWriter spell(long value, int count) {
    reserve(count * Long.BYTES);
    for (int shift = (count - 1) * Byte.SIZE; shift >= 0; shift -= Byte.SIZE) {
      long spelling = SPELLINGS[(int) (value >>> shift) & 0xFF];
      WORDS.set(bytes, length, spelling);
      length += (int) (spelling >>> 56);
    }
    return this;
  }

  private MessageWriter number(long value) {
    if (value >= 10) {
      number(value / 10);
    }
    return symbol((char) ('0' + value % 10));
  }

  private MessageWriter symbol(char symbol) {
    reserve(1);
    bytes[length++] = (byte) symbol;
    return this;
  }

  private MessageWriter raw(byte[] text) {
    return raw(Slice.of(text));
  }

  private MessageWriter raw(Slice text) {
    reserve(text.length());
    System.arraycopy(text.bytes(), text.from(), bytes, length, text.length());
    length += text.length();
    return this;
  }

  private void reserve(int more) {
    if (length + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * (length + more));
    }
  }

  private static byte[] ascii(String text) {
    return text.getBytes(StandardCharsets.US_ASCII);
  }
}

package dev.segswarm.trackerserver.internal.protocol;

import dev.segswarm.common.internal.JsonException;
import dev.segswarm.common.internal.JsonReader;
import dev.segswarm.trackerserver.internal.protocol.JsonScanner.SyntaxException;
import dev.segswarm.trackerserver.internal.protocol.Request.Event;
import dev.segswarm.trackerserver.internal.protocol.Request.Left;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Turns a client's message into a {@link Request}. Fields may come in any order. */
public final class RequestReader {
  /** The names and values that the protocol knows. */
  private enum Word {
    ACTION,
    INFO_HASH,
    PEER_ID,
    TO_PEER_ID,
    OFFER_ID,
    ANSWER,
    OFFER,
    OFFERS,
    EVENT,
    LEFT,
    NUMWANT,
    ANNOUNCE,
    SCRAPE,
    STOPPED,
    COMPLETED,
    STREAM,
    WATCH,
    UNWATCH,
    REPORT,
    OTHER;

    private static final Word[] ALL = values();
    private final byte[] text = name().toLowerCase(Locale.ROOT).getBytes(StandardCharsets.US_ASCII);

    static Word of(byte[] bytes, int length) {
      for (Word word : ALL) {
        if (word.text.length == length && Arrays.equals(word.text, 0, length, bytes, 0, length)) {
          return word;
        }
      }
      return OTHER;
    }
  }

  /** Twice the longest token. */
  private static final int LONGEST_TO_OPERATOR = 8192;

  private final int maxOffers;
  private final int maxScrapes;
  private final byte[] text = new byte[Id.BYTES];

  public RequestReader(int maxOffers, int maxScrapes) {
    this.maxOffers = maxOffers;
    this.maxScrapes = maxScrapes;
  }

  /** The request points into the message's bytes. */
  public Request read(Slice message) {
    var fields = new Fields(new JsonScanner(message));
    try {
      fields.read();
    } catch (SyntaxException e) {
      return new Request.Invalid(null, "the message is " + e.getMessage());
    }
    return switch (fields.action) {
      case ANNOUNCE -> fields.toAnnounceOrAnswer();
      case SCRAPE -> fields.toScrape();
      case WATCH -> toOperator(Request.Action.WATCH, message);
      case UNWATCH -> toOperator(Request.Action.UNWATCH, message);
      case REPORT -> toOperator(Request.Action.REPORT, message);
      default -> fields.invalid("action must be announce, scrape, watch, unwatch or report");
    };
  }

  private static Request toOperator(Request.Action action, Slice message) {
    return message.length() > LONGEST_TO_OPERATOR
        ? new Request.Invalid(null, "such a message has at most " + LONGEST_TO_OPERATOR + " bytes")
        : new Request.ToOperator(action, message);
  }

  private final class Fields {
    private final JsonScanner json;
    private Word action = Word.OTHER;
    private Word event = Word.OTHER;
    private @Nullable Id infoHash;
    private @Nullable List<Id> infoHashes;
    private @Nullable String stream;
    private @Nullable Id peerId;
    private @Nullable Id toPeerId;
    private @Nullable Slice offerId;
    private @Nullable Slice answer;
    private List<Request.Offer> offers = List.of();
    private boolean brokenOffer;
    private double left = Double.NaN;
    private double numwant = Double.NaN;

    Fields(JsonScanner json) {
      this.json = json;
    }

    void read() throws SyntaxException {
      for (boolean more = json.enter('{', '}'); more; more = json.next('}')) {
        switch (Word.of(text, json.name(text))) {
          case ACTION -> action = Word.of(text, json.latin1(text));
          case EVENT -> event = Word.of(text, json.latin1(text));
          case INFO_HASH -> readInfoHashes();
          case PEER_ID -> peerId = id();
          case TO_PEER_ID -> toPeerId = id();
          case OFFER_ID -> offerId = valueIf('"');
          case ANSWER -> answer = valueIf('{');
          case OFFERS -> readOffers();
          case STREAM -> stream = string();
          case LEFT -> left = json.number();
          case NUMWANT -> numwant = json.number();
          default -> json.value();
        }
      }
      json.expectEnd();
    }

    private @Nullable Id id() throws SyntaxException {
      return json.latin1(text) == Id.BYTES ? Id.of(text) : null;
    }

    private @Nullable String string() throws SyntaxException {
      Slice quoted = valueIf('"');
      try {
        return quoted == null ? null : JsonReader.strict(quoted.toString(), 1).string();
      } catch (JsonException e) {
        throw new SyntaxException("not a JSON object");
      }
    }

    private @Nullable Slice valueIf(char opening) throws SyntaxException {
      boolean fits = json.peek() == opening;
      Slice value = json.value();
      return fits ? value : null;
    }

    private void readInfoHashes() throws SyntaxException {
      if (json.peek() != '[') {
        infoHash = id();
        infoHashes = null;
        return;
      }
      var ids = new ArrayList<Id>();
      boolean valid = true;
      for (boolean more = json.enter('[', ']'); more; more = json.next(']')) {
        Id id = id();
        valid &= id != null && ids.add(id);
      }
      infoHash = null;
      infoHashes = valid ? ids : null;
    }

    private void readOffers() throws SyntaxException {
      offers = new ArrayList<>();
      brokenOffer = false;
      if (json.peek() != '[') {
        brokenOffer = json.peek() != 'n';
        json.value();
        return;
      }
      for (boolean more = json.enter('[', ']'); more; more = json.next(']')) {
        readOffer();
      }
    }

    private void readOffer() throws SyntaxException {
      Slice description = null;
      Slice id = null;
      if (json.peek() == '{') {
        for (boolean more = json.enter('{', '}'); more; more = json.next('}')) {
          switch (Word.of(text, json.name(text))) {
            case OFFER -> description = valueIf('{');
            case OFFER_ID -> id = valueIf('"');
            default -> json.value();
          }
        }
      } else {
        json.value();
      }
      if (description == null || id == null) {
        brokenOffer = true;
      } else {
        offers.add(new Request.Offer(description, id));
      }
    }

    Request toAnnounceOrAnswer() {
      if (infoHash == null) {
        return invalidId("info_hash");
      }
      if (peerId == null) {
        return invalidId("peer_id");
      }
      if (answer == null) {
        return toAnnounce(infoHash, peerId);
      }
      if (toPeerId == null) {
        return invalidId("to_peer_id");
      }
      return offerId == null
          ? invalid("an answer needs the offer_id of its offer")
          : new Request.Answer(infoHash, stream, peerId, toPeerId, answer, offerId);
    }

    private Request toAnnounce(Id swarm, Id peer) {
      if (brokenOffer) {
        return invalid("offers must be a list of objects, each with offer and offer_id");
      }
      int wanted = numwant >= 0 ? (int) Math.min(numwant, offers.size()) : offers.size();
      String warning =
          wanted > maxOffers ? "offers past the limit of " + maxOffers + " were dropped" : null;
      int kept = Math.min(wanted, maxOffers);
      Event why =
          switch (event) {
            case STOPPED -> Event.STOPPED;
            case COMPLETED -> Event.COMPLETED;
            default -> Event.UPDATE;
          };
      Left rest = why == Event.COMPLETED || left == 0 ? Left.NOTHING : Left.UNSAID;
      if (rest == Left.UNSAID && left > 0) {
        rest = Left.SOME;
      }
      return new Request.Announce(
          swarm,
          stream,
          peer,
          why,
          rest,
          kept < offers.size() ? offers.subList(0, kept) : offers,
          warning);
    }

    Request toScrape() {
      List<Id> ids = infoHash == null ? infoHashes : List.of(infoHash);
      if (ids == null) {
        // Knowing an info hash is all it takes to join its swarm, so none is ever listed.
        return invalid("a scrape needs info_hash: one or a list, of 20 bytes each");
      }
      return ids.size() > maxScrapes
          ? invalid("a scrape is limited to " + maxScrapes + " swarms")
          : new Request.Scrape(ids);
    }

    private Request invalidId(String name) {
      return invalid(name + " must be 20 characters, each U+0000 to U+00FF");
    }

    Request invalid(String reason) {
      return new Request.Invalid(infoHash, reason);
    }
  }
}

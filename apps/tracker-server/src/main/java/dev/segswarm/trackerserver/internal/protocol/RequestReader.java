package dev.segswarm.trackerserver.internal.protocol;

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
      default -> fields.invalid("action must be announce or scrape");
    };
  }

  private final class Fields {
    private final JsonScanner json;
    private Word action = Word.OTHER;
    private Word event = Word.OTHER;
    private @Nullable Id infoHash;
    private @Nullable List<Id> infoHashes;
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
          : new Request.Answer(infoHash, peerId, toPeerId, answer, offerId);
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
          swarm, peer, why, rest, kept < offers.size() ? offers.subList(0, kept) : offers, warning);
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

package dev.segswarm.player.internal.history;

import dev.segswarm.common.internal.Redaction;
import dev.segswarm.common.internal.Urls;
import dev.segswarm.manifest.internal.model.MediaSegment;
import dev.segswarm.manifest.internal.model.Resource;
import dev.segswarm.player.internal.identity.ContentTag;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * One way in which two descriptions of a segment differ.
 *
 * @param where the query parameter, the position in the path, or the fact
 */
record Difference(Subject subject, Kind kind, String where) {
  static final Difference TIMING = new Difference(Subject.OTHER, Kind.FACT, "timing");
  static final Difference NUMBERING = new Difference(Subject.OTHER, Kind.FACT, "numbering");
  private static final Difference DECODING = new Difference(Subject.OTHER, Kind.FACT, "decoding");

  /** Packagers round a duration differently as they go on. */
  private static final long DURATION_JITTER_MILLIS = 50;

  /** Some origins compute their dates anew for each reading. */
  private static final long DATE_JITTER_MILLIS = 1000;

  private static final Pattern CREDENTIAL =
      Pattern.compile(
          "token|sig|hmac|hash|md5|auth|exp|policy|session|credential|secure|hdnt|key-pair|x-amz|^(t|e|s|st|sid)$",
          Pattern.CASE_INSENSITIVE);
  private static final Pattern WORD_BREAK = Pattern.compile("[-_.;~,=]");

  /** Whose URL differs. */
  enum Subject {
    SEGMENT,
    /** That of the key or the initialization segment; or no URL at all. */
    OTHER
  }

  enum Kind {
    /** A query parameter that is named like a token, or a folder that looks like one. */
    CREDENTIAL,
    /** The host or another folder. */
    PLACE,
    QUERY,
    FILE_NAME,
    /** A range, a time or the encryption. No token explains it. */
    FACT
  }

  /** Empty if both name the same file in the same way. */
  static Set<Difference> between(MediaSegment before, MediaSegment after) {
    Set<Difference> found = between(before.resource(), after.resource());
    Resource oldInit = before.init();
    Resource newInit = after.init();
    if (oldInit != null && newInit != null) {
      compare(Subject.OTHER, oldInit, newInit, found);
    }
    if ((oldInit == null) != (newInit == null)
        || !ContentTag.encryptionOf(before).equals(ContentTag.encryptionOf(after))) {
      found.add(DECODING);
    } else {
      for (int i = 0; i < before.keys().size(); i++) {
        compare(Subject.OTHER, before.keys().get(i).url(), after.keys().get(i).url(), found);
      }
    }
    Instant then = before.dateTime();
    Instant now = after.dateTime();
    if (Math.abs(before.duration().toMillis() - after.duration().toMillis())
            > DURATION_JITTER_MILLIS
        || (then != null
            && now != null
            && Math.abs(then.toEpochMilli() - now.toEpochMilli()) > DATE_JITTER_MILLIS)) {
      found.add(TIMING);
    }
    return found;
  }

  static Set<Difference> between(Resource before, Resource after) {
    Set<Difference> found = new HashSet<>();
    compare(Subject.SEGMENT, before, after, found);
    return found;
  }

  /** Whether it is in the segment's own file name or range. */
  boolean isOfTheFile() {
    return subject == Subject.SEGMENT && (kind == Kind.FILE_NAME || kind == Kind.FACT);
  }

  /** Whether it is in the segment's own host, folder or token, as between copies on two servers. */
  boolean isLikeACopy() {
    return kind == Kind.CREDENTIAL || (kind == Kind.PLACE && subject == Subject.SEGMENT);
  }

  private static void compare(
      Subject subject, Resource before, Resource after, Set<Difference> found) {
    if (!Objects.equals(before.range(), after.range())) {
      found.add(new Difference(subject, Kind.FACT, "range"));
    }
    if (Collections.disjoint(before.urls(), after.urls())) {
      compare(subject, before.url(), after.url(), found);
    }
  }

  private static void compare(Subject subject, String before, String after, Set<Difference> found) {
    if (before.equals(after)) {
      return;
    }
    String[] oldPath = Urls.folder(before).split("/", -1);
    String[] newPath = Urls.folder(after).split("/", -1);
    if (oldPath.length != newPath.length) {
      found.add(new Difference(subject, Kind.PLACE, ""));
    }
    for (int i = 0; oldPath.length == newPath.length && i < oldPath.length; i++) {
      if (!oldPath[i].equals(newPath[i])) {
        Kind kind = Redaction.looksSecret(oldPath[i]) ? Kind.CREDENTIAL : Kind.PLACE;
        found.add(new Difference(subject, kind, "/" + i));
      }
    }
    String[] oldName = WORD_BREAK.split(Urls.fileName(before), -1);
    String[] newName = WORD_BREAK.split(Urls.fileName(after), -1);
    if (oldName.length != newName.length) {
      found.add(new Difference(subject, Kind.FILE_NAME, ""));
    }
    for (int i = 0; oldName.length == newName.length && i < oldName.length; i++) {
      if (!oldName[i].equals(newName[i])) {
        found.add(new Difference(subject, Kind.FILE_NAME, String.valueOf(i)));
      }
    }
    Map<String, String> oldQuery = parameters(before);
    Map<String, String> newQuery = parameters(after);
    Set<String> names = new HashSet<>(oldQuery.keySet());
    names.addAll(newQuery.keySet());
    for (String name : names) {
      if (!Objects.equals(oldQuery.get(name), newQuery.get(name))) {
        Kind kind = CREDENTIAL.matcher(name).find() ? Kind.CREDENTIAL : Kind.QUERY;
        found.add(new Difference(subject, kind, name));
      }
    }
  }

  /** A value without a name goes under the empty one. */
  private static Map<String, String> parameters(String url) {
    Map<String, String> parameters = new HashMap<>();
    int mark = url.indexOf('?');
    for (String pair : mark < 0 ? new String[0] : url.substring(mark + 1).split("&", -1)) {
      parameters.merge(pair.substring(0, Math.max(0, pair.indexOf('='))), pair, String::concat);
    }
    return parameters;
  }
}

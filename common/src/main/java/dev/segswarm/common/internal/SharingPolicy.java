package dev.segswarm.common.internal;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What an operator has decided for one stream, or for all. A field that is null is left to the
 * policy for all streams, and then to the viewer's own settings.
 *
 * @param p2p false switches sharing off
 * @param share the percentage of viewers that share
 * @param uploadLimit a viewer's upload in bits a second; 0 for none at all
 * @param maxUploadPeers the peers that a viewer serves at one moment
 * @param trustedKey the signer's Ed25519 public key: the Base64 of its PEM file
 */
public record SharingPolicy(
    @Nullable Boolean p2p,
    @Nullable Double share,
    @Nullable Long uploadLimit,
    @Nullable Long maxUploadPeers,
    @Nullable String trustedKey) {
  public static final SharingPolicy EMPTY = new SharingPolicy(null, null, null, null, null);

  private static final List<String> FIELDS =
      List.of("p2p", "share", "uploadLimit", "maxUploadPeers", "trustedKey");

  /** Every Ed25519 key in X.509 form starts so, and has 44 bytes. */
  private static final String KEY_START = "MCowBQYDK2VwAyEA";

  private static final int KEY_CHARACTERS = 60;

  /** Reads a tracker's policy, passing over the fields that a later release may add. */
  public static SharingPolicy read(Json json) {
    return EMPTY.with(json.fields());
  }

  /**
   * Applies an operator's changes, in which {@code null} takes a field back.
   *
   * @throws IllegalArgumentException naming the field that is unknown or has a bad value
   */
  public SharingPolicy changedBy(Map<String, Json> changes) {
    for (String name : changes.keySet()) {
      if (!FIELDS.contains(name)) {
        throw new IllegalArgumentException(
            "a policy has no field '" + name + "', only " + String.join(", ", FIELDS));
      }
    }
    return with(changes);
  }

  /** This stream's policy in force. Sharing that is off for all streams stays off. */
  public SharingPolicy over(SharingPolicy all) {
    return new SharingPolicy(
        p2p == null || all.isOff() ? all.p2p : p2p,
        share == null ? all.share : share,
        uploadLimit == null ? all.uploadLimit : uploadLimit,
        maxUploadPeers == null ? all.maxUploadPeers : maxUploadPeers,
        trustedKey == null ? all.trustedKey : trustedKey);
  }

  public boolean isOff() {
    return p2p != null && !p2p;
  }

  /** The fields that are set, for a {@link JsonWriter}. */
  public Map<String, Object> fields() {
    Map<String, Object> fields = new LinkedHashMap<>();
    @Nullable Object[] values = {p2p, share, uploadLimit, maxUploadPeers, trustedKey};
    for (int i = 0; i < values.length; i++) {
      Object value = values[i];
      if (value != null) {
        fields.put(FIELDS.get(i), value);
      }
    }
    return fields;
  }

  private SharingPolicy with(Map<String, Json> changes) {
    return new SharingPolicy(
        field(changes.get("p2p"), p2p, SharingPolicy::p2p),
        field(changes.get("share"), share, SharingPolicy::share),
        field(changes.get("uploadLimit"), uploadLimit, json -> whole(json, "uploadLimit", 0)),
        field(
            changes.get("maxUploadPeers"),
            maxUploadPeers,
            json -> whole(json, "maxUploadPeers", 1)),
        field(changes.get("trustedKey"), trustedKey, SharingPolicy::key));
  }

  private static <T> @Nullable T field(
      @Nullable Json change, @Nullable T before, Function<Json, T> reader) {
    if (change == null) {
      return before;
    }
    return change.isAbsent() ? null : reader.apply(change);
  }

  private static Boolean p2p(Json json) {
    try {
      return json.asBoolean();
    } catch (JsonException e) {
      throw new IllegalArgumentException("p2p must be true or false", e);
    }
  }

  private static Double share(Json json) {
    double percent = json.doubleOr(-1);
    if (percent < 0 || percent > 100) {
      throw new IllegalArgumentException("share must be a percentage, from 0 to 100");
    }
    return percent;
  }

  private static Long whole(Json json, String name, int least) {
    double number = json.doubleOr(-1);
    if (number < least || number > Integer.MAX_VALUE || number != Math.floor(number)) {
      throw new IllegalArgumentException(
          name + " must be a whole number from " + least + " to " + Integer.MAX_VALUE);
    }
    return (long) number;
  }

  private static String key(Json json) {
    String pem = String.valueOf(json.stringOrNull());
    String body =
        pem.replace("-----BEGIN PUBLIC KEY-----", "").replace("-----END PUBLIC KEY-----", "");
    StringBuilder key = new StringBuilder();
    boolean base64 = true;
    for (char c : body.toCharArray()) {
      if (!TextDecoder.isBlank(c)) {
        boolean last = key.append(c).length() == KEY_CHARACTERS;
        base64 &= last ? c == '=' : Urls.isAlphanumeric(c) || c == '+' || c == '/';
      }
    }
    if (!base64 || key.length() != KEY_CHARACTERS || !key.toString().startsWith(KEY_START)) {
      throw new IllegalArgumentException(
          "trustedKey must be an Ed25519 public key, as in the .pub file of segswarm keygen");
    }
    return key.toString();
  }
}

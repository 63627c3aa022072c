package dev.segswarm.common.internal;

import dev.segswarm.common.internal.JsonReader.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A JSON value that has been read whole. Immutable. Looking into what is not there gives an absent
 * value or an empty collection. The methods named {@code as...} insist on a type, and their error
 * names the field.
 */
public final class Json {
  private final String name;
  private final Kind kind;

  /** A string's content or a literal's spelling. */
  private final String text;

  private final Map<String, Json> fields;
  private final List<Json> items;

  private Json(String name, Kind kind, String text, Map<String, Json> fields, List<Json> items) {
    this.name = name;
    this.kind = kind;
    this.text = text;
    this.fields = fields;
    this.items = items;
  }

  /** Reads all of a reader's text. Of two fields with one name, the last counts. */
  public static Json read(JsonReader reader) throws JsonException {
    Json value = next("the content", reader);
    reader.end();
    return value;
  }

  /** A field of this object. */
  public Json get(String field) {
    Json value = fields.get(field);
    return value != null ? value : scalar(field, Kind.LITERAL, "null");
  }

  /** Whether the value is missing or {@code null}. */
  public boolean isAbsent() {
    return kind == Kind.LITERAL && text.equals("null");
  }

  /** An object's fields, in the order of the text. */
  public Map<String, Json> fields() {
    return fields;
  }

  /** An array's items. */
  public List<Json> items() {
    return items;
  }

  public @Nullable String stringOrNull() {
    return kind == Kind.STRING ? text : null;
  }

  /** A string, or a number or a boolean as it is spelled. */
  public @Nullable String scalarOrNull() {
    return kind == Kind.STRING || (kind == Kind.LITERAL && !isAbsent()) ? text : null;
  }

  public double doubleOr(double otherwise) {
    return kind == Kind.LITERAL && JsonReader.isNumber(text) ? Double.parseDouble(text) : otherwise;
  }

  public String asString() throws JsonException {
    require(kind == Kind.STRING);
    return text;
  }

  public long asLong() throws JsonException {
    Long number = kind == Kind.LITERAL ? JsonReader.wholeNumber(text) : null;
    if (number == null) {
      throw wrongType();
    }
    return number;
  }

  public boolean asBoolean() throws JsonException {
    require(kind == Kind.LITERAL && (text.equals("true") || text.equals("false")));
    return text.equals("true");
  }

  public Map<String, Json> asObject() throws JsonException {
    require(kind == Kind.OBJECT);
    return fields;
  }

  public List<Json> asArray() throws JsonException {
    require(kind == Kind.ARRAY);
    return items;
  }

  private void require(boolean rightType) throws JsonException {
    if (!rightType) {
      throw wrongType();
    }
  }

  private JsonException wrongType() {
    return new JsonException(name + " is missing or of the wrong type", 0, false);
  }

  private static Json next(String name, JsonReader reader) throws JsonException {
    Kind kind = reader.peek();
    if (kind == Kind.OBJECT) {
      Map<String, Json> fields = new LinkedHashMap<>();
      reader.beginObject();
      for (String field = reader.nextName(); field != null; field = reader.nextName()) {
        fields.put(field, next(field, reader));
      }
      return new Json(name, kind, "", Collections.unmodifiableMap(fields), List.of());
    }
    if (kind == Kind.ARRAY) {
      List<Json> items = new ArrayList<>();
      reader.beginArray();
      while (reader.nextItem()) {
        items.add(next(name, reader));
      }
      return new Json(name, kind, "", Map.of(), Collections.unmodifiableList(items));
    }
    return scalar(name, kind, kind == Kind.STRING ? reader.string() : reader.literal());
  }

  private static Json scalar(String name, Kind kind, String text) {
    return new Json(name, kind, text, Map.of(), List.of());
  }
}

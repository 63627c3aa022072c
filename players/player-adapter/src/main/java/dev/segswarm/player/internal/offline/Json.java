package dev.segswarm.player.internal.offline;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A JSON value that has been read. Asking for what it is not fails with an IOException. */
final class Json {
  private final String name;
  private final @Nullable Object value;

  private Json(String name, @Nullable Object value) {
    this.name = name;
    this.value = value;
  }

  static Json read(JsonParser parser) throws IOException {
    parser.nextToken();
    return new Json("the content", next(parser));
  }

  Json get(String field) throws IOException {
    return new Json(field, object().get(field));
  }

  boolean isAbsent() {
    return value == null;
  }

  String text() throws IOException {
    return as(String.class);
  }

  long number() throws IOException {
    return as(Long.class);
  }

  boolean truth() throws IOException {
    return as(Boolean.class);
  }

  List<String> names() throws IOException {
    return object().keySet().stream().map(String::valueOf).toList();
  }

  List<Json> items() throws IOException {
    if (value instanceof List<?> items) {
      return items.stream().map(item -> new Json(name, item)).toList();
    }
    throw wrong();
  }

  private Map<?, ?> object() throws IOException {
    if (value instanceof Map<?, ?> fields) {
      return fields;
    }
    throw wrong();
  }

  private <T> T as(Class<T> type) throws IOException {
    if (value == null || !type.isInstance(value)) {
      throw wrong();
    }
    return type.cast(value);
  }

  private IOException wrong() {
    return new IOException(name + " is missing or of the wrong type");
  }

  private static @Nullable Object next(JsonParser parser) throws IOException {
    JsonToken token = parser.currentToken();
    if (token == JsonToken.START_OBJECT) {
      Map<String, @Nullable Object> fields = new LinkedHashMap<>();
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String field = parser.currentName();
        parser.nextToken();
        fields.put(field, next(parser));
      }
      return fields;
    }
    if (token == JsonToken.START_ARRAY) {
      List<@Nullable Object> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(next(parser));
      }
      return items;
    }
    if (token == JsonToken.VALUE_STRING) {
      return parser.getText();
    }
    if (token == JsonToken.VALUE_NUMBER_INT) {
      return parser.getLongValue();
    }
    return token != null && token.isBoolean() ? parser.getBooleanValue() : null;
  }
}

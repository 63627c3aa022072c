package dev.segswarm.gateway.internal.doctor;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.StringWriter;
import java.lang.reflect.RecordComponent;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Writes public records of texts, numbers, enums, lists and such records as one line of ASCII. */
public final class RecordJson {
  private static final JsonFactory FACTORY =
      JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private RecordJson() {}

  public static String of(Record value) {
    StringWriter text = new StringWriter();
    try (JsonGenerator json = FACTORY.createGenerator(text)) {
      write(value, json);
    } catch (IOException | ReflectiveOperationException e) {
      throw new IllegalStateException(value.getClass() + " cannot be written as JSON", e);
    }
    return text.toString();
  }

  private static void write(@Nullable Object value, JsonGenerator json)
      throws IOException, ReflectiveOperationException {
    if (value instanceof Record) {
      json.writeStartObject();
      for (RecordComponent component : value.getClass().getRecordComponents()) {
        json.writeFieldName(component.getName());
        write(component.getAccessor().invoke(value), json);
      }
      json.writeEndObject();
    } else if (value instanceof Iterable<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        write(item, json);
      }
      json.writeEndArray();
    } else if (value instanceof Enum<?> constant) {
      json.writeString(constant.toString().toLowerCase(Locale.ROOT));
    } else {
      json.writeObject(value);
    }
  }
}

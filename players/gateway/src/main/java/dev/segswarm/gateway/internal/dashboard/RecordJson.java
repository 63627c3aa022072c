package dev.segswarm.gateway.internal.dashboard;

import dev.segswarm.common.internal.JsonWriter;
import java.lang.reflect.RecordComponent;
import org.jspecify.annotations.Nullable;

/** Writes public records of texts, numbers, enums, lists and such records as one line of ASCII. */
public final class RecordJson {
  private RecordJson() {}

  public static String of(Record value) {
    JsonWriter json = JsonWriter.ascii();
    try {
      write(value, json);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(value.getClass() + " cannot be written as JSON", e);
    }
    return json.toString();
  }

  private static void write(@Nullable Object value, JsonWriter json)
      throws ReflectiveOperationException {
    if (value instanceof Record) {
      json.beginObject();
      for (RecordComponent component : value.getClass().getRecordComponents()) {
        json.name(component.getName());
        write(component.getAccessor().invoke(value), json);
      }
      json.endObject();
    } else if (value instanceof Iterable<?> items) {
      json.beginArray();
      for (Object item : items) {
        write(item, json);
      }
      json.endArray();
    } else {
      json.value(value);
    }
  }
}

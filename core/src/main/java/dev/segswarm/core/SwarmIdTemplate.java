package dev.segswarm.core;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The rule that {@link StreamSwarmIdBuilder#template} makes. Immutable. */
final class SwarmIdTemplate implements StreamSwarmIdBuilder {
  private static final List<String> FACTS =
      List.of(
          "swarmId",
          "streamType",
          "identityHash",
          "defaultStreamSwarmId",
          "peerProtocolVersion",
          "index",
          "runtimeId",
          "bitrate",
          "codecs",
          "width",
          "height",
          "resolution",
          "frameRate",
          "videoRange",
          "language",
          "channels",
          "name");

  /** Plain text is a part whose fact is empty, and so never has a value. */
  private record Part(String fact, String otherwise) {}

  private final String template;
  private final List<Part> parts = new ArrayList<>();

  SwarmIdTemplate(String template) {
    this.template = template;
    int at = 0;
    for (int open = template.indexOf('{'); open >= 0; open = template.indexOf('{', at)) {
      int close = template.indexOf('}', open);
      if (close < 0) {
        throw refused("has a '{' that is never closed");
      }
      addText(template.substring(at, open));
      addFact(template.substring(open + 1, close));
      at = close + 1;
    }
    if (at == 0) {
      throw refused("names no fact in braces, so all renditions would have one id");
    }
    addText(template.substring(at));
  }

  @Override
  public String build(Map<String, String> facts) {
    StringBuilder id = new StringBuilder();
    for (Part part : parts) {
      id.append(facts.getOrDefault(part.fact, part.otherwise));
    }
    return id.toString();
  }

  @Override
  public String toString() {
    return template;
  }

  private void addText(String text) {
    if (text.endsWith("$")) {
      throw refused("has a '$' before a brace; write {swarmId}, not ${swarmId}");
    }
    if (text.indexOf('}') >= 0) {
      throw refused("has a '}' that was never opened");
    }
    parts.add(new Part("", text));
  }

  private void addFact(String inBraces) {
    int bar = inBraces.indexOf('|');
    String fact = (bar < 0 ? inBraces : inBraces.substring(0, bar)).strip();
    if (!FACTS.contains(fact)) {
      throw refused("names {" + fact + "}, which is none of " + String.join(", ", FACTS));
    }
    parts.add(new Part(fact, bar < 0 ? "" : inBraces.substring(bar + 1)));
  }

  private static IllegalArgumentException refused(String why) {
    return new IllegalArgumentException("the template of stream swarm ids " + why);
  }
}

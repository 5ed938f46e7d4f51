package io.lockstep.southbound.probe;

import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.southbound.probe.Observation.Shape;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Chooses how to write to a device from how it answered reads. The manual has the same table. */
final class WriteShapeRules {
  private WriteShapeRules() {}

  /**
   * @param reads an attempt that worked
   * @param shapes those seen in its answers
   */
  static Map<String, String> settings(
      ReadAttempt reads, Set<Shape> shapes, CapabilityResponse capabilities) {
    Map<String, String> settings = new TreeMap<>();
    String values = values(reads, shapes);
    settings.put("values", values);
    if (values.equals("json-ietf-wrapped")) {
      settings.put("message-size", "4MiB");
    }
    if (capabilities.getSupportedModelsList().stream()
        .anyMatch(module -> module.getName().contains("srl_nokia-"))) {
      settings.put("rpcs-per-minute", "60");
      settings.put("retry-for", "2m");
    }
    return settings;
  }

  /**
   * Whether the answers are those of a server that takes only scalars, at paths without modules.
   */
  static boolean suggestScalars(ReadAttempt reads, Set<Shape> shapes) {
    // Every server answers a subscription leaf by leaf, so that says nothing about its Set.
    return reads.has("read-with", "get")
        && (reads.has("get-encoding", "proto")
            || shapes.contains(Shape.RESTCONF)
            || shapes.equals(Set.of(Shape.SCALAR)));
  }

  private static String values(ReadAttempt reads, Set<Shape> shapes) {
    if (shapes.contains(Shape.WRAPPED)) {
      return "json-ietf-wrapped";
    }
    // ygot's servers match no module names. They all take scalars, and some merge JSON wrongly.
    if (suggestScalars(reads, shapes) || reads.has("module-prefixes", "off")) {
      return "scalar";
    }
    if (reads.has("get-encoding", "json")) {
      return "json";
    }
    // An empty SONiC device shows no wrapper, but can be recognized because it needs the type ALL.
    if (shapes.isEmpty() && reads.has("get-type", "all")) {
      return "json-ietf-wrapped";
    }
    return reads.path().isRoot() ? "json-ietf" : "json-ietf-leaves";
  }
}

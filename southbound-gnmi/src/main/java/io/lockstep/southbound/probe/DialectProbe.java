package io.lockstep.southbound.probe;

import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.southbound.Dialect;
import io.lockstep.southbound.ProbeSession;
import io.lockstep.southbound.ProbeSession.Unavailable;
import io.lockstep.southbound.probe.Observation.Grade;
import io.lockstep.southbound.probe.Observation.Shape;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds a device's dialect with Capabilities and reads alone. It looks for the most usual way of
 * reading that shows configuration, then for the way in which the device wants deeper paths, and
 * leaves the way of writing to {@link WriteShapeRules}.
 */
public final class DialectProbe {
  /** The settings that a probe decides, unless the target has them already. */
  public static final Set<String> SETTINGS =
      Set.of(
          "values",
          "get-encoding",
          "get-type",
          "get-root",
          "read-with",
          "origin",
          "module-prefixes");

  /** The most calls that a probe makes with Get, and again with Subscribe. */
  private static final int MAX_CALLS = 150;

  /** How long the search for configuration goes on once the device seems to be empty. */
  private static final int CALLS_ONCE_UNDERSTOOD = 10;

  private static final Duration MAX_TIME = Duration.ofMinutes(2);
  private static final String CALL_TIMEOUT = "20s";

  /**
   * @param settings the overrides of the preset {@code generic}, the target's own included
   * @param sawConfiguration if false, the settings rest on less evidence
   */
  public record Result(Map<String, String> settings, boolean sawConfiguration) {}

  private final ProbeSession session;
  private final TargetSpec target;
  private final Map<String, String> given;
  private final Schema schema;
  private final long deadline = System.nanoTime() + MAX_TIME.toNanos();
  private List<Path> likelyNodes = List.of();

  private DialectProbe(ProbeSession session, TargetSpec target, Schema schema) throws BadInput {
    this.session = session;
    this.target = target;
    this.schema = schema;
    given = new TreeMap<>(Dialect.settings(target));
    given.keySet().retainAll(target.getDialectSettingsMap().keySet());
  }

  /**
   * @param target with the preset {@code generic}; its own settings are kept
   * @throws BadInput if the device cannot be read in any way
   */
  public static Result run(ProbeSession session, TargetSpec target, Schema schema) throws BadInput {
    try {
      return new DialectProbe(session, target, schema).run();
    } catch (Unavailable gone) {
      throw new BadInput("its dialect cannot be found: " + gone.getMessage());
    }
  }

  private Result run() throws BadInput, Unavailable {
    CapabilityResponse capabilities =
        Objects.requireNonNullElse(session.connect(), CapabilityResponse.getDefaultInstance());
    Observation found = bestRead(capabilities);
    ReadAttempt reads = found.attempt();
    if (found.grade() != Grade.CONFIGURATION
        && reads.has("get-type", "all")
        && !given.containsKey("get-type")) {
      // The type ALL showed more only because it includes state.
      ReadAttempt config = reads.with("get-type", "config", 0);
      reads = observe(config).grade() == Grade.FAILED ? reads : config;
    }
    Observation deeper = bestDeeperRead(reads, found);
    reads = deeper.attempt().at(reads.path());

    Set<Shape> shapes = EnumSet.noneOf(Shape.class);
    shapes.addAll(found.shapes());
    shapes.addAll(deeper.shapes());
    Map<String, String> settings = new TreeMap<>(reads.settings());
    // A root that shows nothing may do so even when the device has configuration.
    String root = found.grade() == Grade.CONFIGURATION ? "whole" : "any";
    settings.put("get-root", reads.path().isRoot() ? root : "top-level");
    settings.putAll(WriteShapeRules.settings(reads, shapes, capabilities));
    settings.entrySet().removeAll(Dialect.settings(TargetSpec.getDefaultInstance()).entrySet());
    settings.putAll(target.getDialectSettingsMap());
    return new Result(settings, found.grade() == Grade.CONFIGURATION);
  }

  private Observation bestRead(CapabilityResponse capabilities) throws BadInput, Unavailable {
    String chosen = given.get("read-with");
    Observation best = null;
    for (String readWith : chosen == null ? List.of("get", "subscribe") : List.of(chosen)) {
      AttemptQueue queue =
          new AttemptQueue(readWith, target.getName(), given, schema, capabilities);
      likelyNodes = queue.nodes();
      best = search(queue, best);
      if (best != null && best.grade().compareTo(Grade.UNDERSTOOD) >= 0) {
        break;
      }
    }
    if (best == null || best.grade() == Grade.FAILED) {
      throw new BadInput(
          "its dialect cannot be found: no way of reading it showed anything of the model '%s'%s"
              .formatted(
                  target.getModel(),
                  best == null
                      ? ""
                      : "; the first read got " + ProbeSession.describe(best.status())));
    }
    return best;
  }

  private @Nullable Observation search(AttemptQueue queue, @Nullable Observation earlier)
      throws BadInput, Unavailable {
    Observation best = earlier;
    for (int left = MAX_CALLS; left > 0 && System.nanoTime() - deadline < 0; left--) {
      ReadAttempt attempt = queue.poll();
      if (attempt == null) {
        break;
      }
      Observation seen = observe(attempt);
      if (seen.grade() == Grade.CONFIGURATION) {
        return seen;
      } else if (seen.grade() == Grade.UNDERSTOOD) {
        left = Math.min(left, CALLS_ONCE_UNDERSTOOD);
      } else if (!seen.status().isOk()) {
        queue.failed(attempt, seen.status());
      }
      best = best == null || seen.isBetterThan(best) ? seen : best;
    }
    return best;
  }

  /** A read of the root says nothing about module names in paths, nor about wrappers. */
  private Observation bestDeeperRead(ReadAttempt reads, Observation found)
      throws BadInput, Unavailable {
    Path path = subtreeIn(found.values());
    if (path.isRoot()) {
      path = reads.path().isRoot() && !likelyNodes.isEmpty() ? likelyNodes.get(0) : reads.path();
    }
    List<ReadAttempt> attempts = new ArrayList<>(List.of(reads));
    if (!given.containsKey("module-prefixes")) {
      boolean first = WriteShapeRules.suggestScalars(reads, found.shapes());
      attempts.add(first ? 0 : 1, reads.with("module-prefixes", "off", 0));
    }
    if (!given.containsKey("origin") && reads.has("origin", "")) {
      // Lemming shows its root under any origin, and all else only under this one.
      List.copyOf(attempts).forEach(each -> attempts.add(each.with("origin", "openconfig", 0)));
      attempts.add(reads.with("origin", "module", 0));
    }
    Observation best = observe(attempts.get(0).at(path));
    for (int i = 1; i < attempts.size() && found.isBetterThan(best); i++) {
      Observation seen = observe(attempts.get(i).at(path));
      best = seen.isBetterThan(best) ? seen : best;
    }
    return best;
  }

  /** The deepest container or entry that holds a leaf, since a change reads such paths. */
  private static Path subtreeIn(Node.Branch values) {
    Path[] deepest = {Path.ROOT};
    Trees.forEachTip(
        Path.ROOT,
        values,
        (path, node) -> {
          if (path.steps().size() > deepest[0].steps().size() + 1) {
            deepest[0] = path.parent();
          }
        });
    return deepest[0];
  }

  private Observation observe(ReadAttempt attempt) throws BadInput, Unavailable {
    TargetSpec spec =
        target.toBuilder()
            .putAllDialectSettings(attempt.settings())
            .putDialectSettings("get-timeout", given.getOrDefault("get-timeout", CALL_TIMEOUT))
            .build();
    return Observation.of(schema, attempt, session.get(Dialect.of(spec), attempt.path()));
  }
}

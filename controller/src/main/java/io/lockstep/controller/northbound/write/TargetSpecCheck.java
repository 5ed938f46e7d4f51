package io.lockstep.controller.northbound.write;

import io.lockstep.api.log.Registration;
import io.lockstep.api.v1.DriftPolicy;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.controller.northbound.call.NameRules;
import io.lockstep.controller.security.files.SecretReader;
import io.lockstep.model.BadInput;
import io.lockstep.southbound.Dialect;
import io.lockstep.southbound.GnmiConnector;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Validates a target's settings, as far as that is possible without contacting its device. */
public final class TargetSpecCheck {
  static final int MAX_LABELS = 64;
  static final int MAX_BYTES = 16 << 10;

  private TargetSpecCheck() {}

  /** Accepts all targets or none. The error lists the faults of all targets. */
  public static List<Registration> of(List<TargetSpec> specs) throws BadInput {
    List<Registration> registrations = new ArrayList<>();
    List<String> errors = new ArrayList<>();
    Set<String> names = new HashSet<>();
    for (TargetSpec spec : specs) {
      try {
        registrations.add(of(spec));
      } catch (BadInput bad) {
        errors.addAll(bad.reasons());
      }
      if (!names.add(spec.getName())) {
        errors.add(spec.getName() + ": it is named twice");
      }
    }
    if (!errors.isEmpty()) {
      throw new BadInput(BadInput.Kind.INVALID, errors);
    }
    return registrations;
  }

  public static Registration of(TargetSpec given) throws BadInput {
    String name = NameRules.checked("target", given.getName());
    // Fill in the defaults, so that adding the same target again is recognized as no change.
    TargetSpec spec =
        given.toBuilder()
            .setDialect(
                given.getDialect().isEmpty() ? Dialect.presets().get(0) : given.getDialect())
            .setSecurity(given.getSecurity())
            .build();
    try {
      if (spec.getLabelsCount() > MAX_LABELS || spec.getSerializedSize() > MAX_BYTES) {
        throw new BadInput(
            "its settings pass the limit of %d labels or %d KiB"
                .formatted(MAX_LABELS, MAX_BYTES >> 10));
      }
      if (spec.getDriftPolicy() == DriftPolicy.UNRECOGNIZED) {
        throw new BadInput("this release does not know its drift policy");
      }
      SecretReader.checkReferences(spec.getSecurity());
      GnmiConnector.check(spec);
      Dialect dialect = Dialect.of(spec);
      return Registration.newBuilder()
          .setSpec(spec)
          .setConfirms(dialect.confirmedCommit())
          .setMerge(dialect.merge())
          .build();
    } catch (BadInput bad) {
      throw bad.in(name);
    }
  }
}

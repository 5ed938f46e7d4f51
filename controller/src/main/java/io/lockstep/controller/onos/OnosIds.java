package io.lockstep.controller.onos;

import io.lockstep.api.log.Result;
import io.lockstep.api.onos.v2.TargetTypeVersion;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.schema.ErrorText;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The ids that onos-config's clients use. All are computed, and none is stored. */
final class OnosIds {
  private static final String SCHEME = "uuid:";

  /** The version starts after the last hyphen that a number follows. */
  private static final Pattern NAME_VERSION = Pattern.compile("(.+)-(v?[0-9].*)");

  private OnosIds() {}

  /** The cluster's creation time and the index, in the shape of a UUID. */
  static String transaction(State state, long index) {
    return SCHEME + new UUID(state.cluster().getEpoch(), index);
  }

  static long transactionIndex(State state, String id) throws Refused {
    try {
      long index = UUID.fromString(id.replace(SCHEME, "")).getLeastSignificantBits();
      if (transaction(state, index).equals(id)) {
        return index;
      }
    } catch (IllegalArgumentException notOurs) {
      throw missing("transaction", id, "");
    }
    throw missing("transaction", id, "");
  }

  static String proposal(String target, long index) {
    return target + "-" + index;
  }

  static TargetTypeVersion model(String name) {
    Matcher parts = NAME_VERSION.matcher(name);
    return parts.matches()
        ? TargetTypeVersion.newBuilder()
            .setTargetType(parts.group(1))
            .setTargetVersion(parts.group(2))
            .build()
        : TargetTypeVersion.newBuilder().setTargetType(name).build();
  }

  static String configuration(Target target) {
    TargetTypeVersion model = model(target.spec().getModel());
    return String.join("-", target.name(), model.getTargetType(), model.getTargetVersion());
  }

  /**
   * Whether an id names a target's configuration. The hyphen before an empty version is optional.
   */
  static boolean names(String id, Target target) {
    return id.equals(configuration(target))
        || id.equals(target.name() + "-" + target.spec().getModel());
  }

  static Target configured(State state, String id) throws Refused {
    return state.targets().values().stream()
        .filter(target -> id.startsWith(target.name()) && names(id, target))
        .findFirst()
        .orElseThrow(() -> missing("configuration", id, "; its id is TARGET-TYPE-VERSION"));
  }

  private static Refused missing(String what, String id, String hint) {
    return new Refused(
        Result.Refusal.NOT_FOUND, "there is no " + what + " " + ErrorText.quote(id) + hint);
  }
}

package io.lockstep.model.gnmi;

import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.Path;
import io.lockstep.model.BadInput;
import java.util.List;

/** The checks and helpers that Set, Get and Subscribe share. */
public final class RequestRules {
  /** The most paths in one Get or Subscribe. */
  static final int MAX_PATHS = 10_000;

  static final List<Encoding> ENCODINGS =
      List.of(Encoding.JSON, Encoding.JSON_IETF, Encoding.PROTO);

  private RequestRules() {}

  public static String target(Path prefix, Path path) {
    return prefix.getTarget().isEmpty() ? path.getTarget() : prefix.getTarget();
  }

  /** Prefixes each reason with the target, unless the request names no target. */
  public static BadInput at(String target, BadInput bad) {
    return target.isEmpty() ? bad : bad.in(target);
  }

  public static BadInput unsupported(String reason) {
    return new BadInput(BadInput.Kind.UNSUPPORTED, List.of(reason));
  }

  public static void checkRead(Encoding encoding, int paths) throws BadInput {
    if (!ENCODINGS.contains(encoding)) {
      throw unsupported(
          "the encoding %s is not supported; use one of %s".formatted(encoding, ENCODINGS));
    }
    if (paths > MAX_PATHS) {
      throw new BadInput("%d paths pass the limit of %d in a request".formatted(paths, MAX_PATHS));
    }
  }
}

package io.lockstep.controller.security.authorization;

import io.lockstep.api.v1.Failure;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Path;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;

/**
 * Redacts error messages. A device may quote whatever it was sent, and a validation error names a
 * path, so a message is shown only to a caller who may read what it could contain.
 */
public final class ErrorRedactor {
  public static final String WITHHELD = "the reason may quote values that you may not read";

  /** The prefix that the core gives the error of a Set that held exactly one proposal. */
  private static final String REFUSED_ALONE = "the device refused: ";

  private ErrorRedactor() {}

  /** Redacts a device's message about a Set that may have held any of the target's values. */
  public static String aboutTarget(AuthorizedState access, Target target, String words) {
    return words.isEmpty() || canReadAllOf(access.permissions(target), target) ? words : WITHHELD;
  }

  public static Failure failure(AuthorizedState access, Transaction transaction) {
    Failure failure = transaction.stored().getFailure();
    if (access.caller().isUnrestricted() || failure.getCause() == Failure.Cause.CANCELLED) {
      return failure;
    }
    Failure.Builder shown =
        failure.toBuilder().clearLeftovers().setMessage(message(access, transaction));
    for (Failure.Leftover leftover : failure.getLeftoversList()) {
      if (access.sees(transaction, leftover.getTarget())) {
        boolean fullAccess = access.permissions(transaction, leftover.getTarget()).hasFullAccess();
        shown.addLeftovers(
            fullAccess ? leftover : leftover.toBuilder().setReason(WITHHELD).build());
      }
    }
    return shown.build();
  }

  /**
   * Redacts line by line. Each line begins with its target's name, or continues the line before.
   */
  private static String message(AuthorizedState access, Transaction transaction) {
    Set<String> lines = new LinkedHashSet<>();
    boolean shown = false;
    for (String line : transaction.stored().getFailure().getMessage().lines().toList()) {
      int colon = line.indexOf(": ");
      String name = line.substring(0, Math.max(0, colon));
      if (transaction.proposals().contains(name)) {
        boolean seen = access.sees(transaction, name);
        shown = seen && mayTell(access, transaction, name, line.substring(colon + 2));
        if (!shown) {
          lines.add(seen ? name + ": " + WITHHELD : "it failed on a target that you may not see");
        }
      }
      if (shown) {
        lines.add(line);
      }
    }
    return lines.isEmpty() ? WITHHELD : String.join("\n", lines);
  }

  private static boolean mayTell(
      AuthorizedState access, Transaction transaction, String name, String words) {
    TargetPermissions permissions = access.permissions(transaction, name);
    Target target = access.state().targetOf(transaction.index(), name);
    return permissions.hasFullAccess()
        || switch (transaction.stored().getFailure().getCause()) {
          case TARGET_REMOVED, CUT_OFF, NOT_PERMITTED, NO_ROOM -> true;
          case INVALID, PREDECESSOR_ABORTED, CONFLICT ->
              permissions.canRead(Path.ROOT)
                  ? !namesSecretKey(permissions, words)
                  : isAboutVisiblePath(permissions, words);
          default ->
              transaction
                      .edits()
                      .map(edits -> permissions.canReadAllOf(edits.operations(name)))
                      .orElse(false)
                  && (words.startsWith(REFUSED_ALONE)
                      || (target != null && canReadAllOf(permissions, target)));
        };
  }

  private static boolean canReadAllOf(TargetPermissions permissions, Target target) {
    return permissions.hasFullAccess()
        || (permissions.canRead(Path.ROOT)
            && permissions.canReadAllOf(target.committed().root())
            && permissions.canReadAllOf(target.applied().root()));
  }

  private static boolean isAboutVisiblePath(TargetPermissions permissions, String words) {
    return subject(permissions, words).filter(permissions::canRead).isPresent();
  }

  private static boolean namesSecretKey(TargetPermissions permissions, String words) {
    return subject(permissions, words)
        .map(path -> !permissions.canRead(path))
        .orElse(words.contains("["));
  }

  /** Parses the path in "PATH: why". A key may contain a colon too, so each colon is tried. */
  private static Optional<Path> subject(TargetPermissions permissions, String words) {
    Schema schema = permissions.schema();
    int start = words.indexOf('/');
    int end = schema == null || start < 0 ? -1 : words.indexOf(": ", start);
    while (schema != null && end >= 0) {
      try {
        var text = TextPaths.parse(words.substring(start, end));
        return Optional.of(PathResolver.exact(schema, PathResolver.NO_PREFIX, text));
      } catch (BadInput notYet) {
        end = words.indexOf(": ", end + 1);
      }
    }
    return Optional.empty();
  }
}

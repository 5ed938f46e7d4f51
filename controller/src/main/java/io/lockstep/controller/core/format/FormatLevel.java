package io.lockstep.controller.core.format;

import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.core.query.Models;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import java.util.ArrayList;
import java.util.List;

/**
 * The cluster's format level, which says what may be written to the log. It rises once every member
 * runs a release that reads the next format, and never falls.
 */
public final class FormatLevel {
  /** From this level on, a device is read before it is written to, and the findings are logged. */
  public static final int PRIOR_VALUES = 2;

  /**
   * From this level on, addresses and other values with a canonical form are stored in that form.
   */
  public static final int CANONICAL_SPELLING = 2;

  /**
   * From this level on, a model has an XPath mode and can be removed, a transaction can be
   * unchecked, and a target can be migrated.
   */
  public static final int VENDOR_MODELS = 2;

  /** A restored cluster's log begins with its backup, in frames of their own. */
  public static final int STREAMED_RESTORE = 2;

  /**
   * From this level on, transactions can have deadlines, and a restarted confirmation timer is
   * passed on to devices.
   */
  public static final int DEADLINES = 2;

  /** From this level on, the cluster's clock counts elapsed time, and ignores wall clocks. */
  public static final int ELAPSED_TIME = 2;

  /** From this level on, a proposal records the paths that its user may write. */
  public static final int WRITE_SCOPES = 2;

  /** From this level on, a change can abort because the values on its device do not fit. */
  public static final int CONFIGURATION_LIMIT = 2;

  /** From this level on, an idempotency key names its user. */
  public static final int KEY_SHARES = 2;

  /** From this level on, the log says where a device differs from its intent. */
  public static final int DIFFERENCES = 2;

  /** From this level on, the log says which password a device has refused. */
  public static final int REFUSED_LOGINS = 2;

  /** From this level on, master arbitration among clients is enforced. */
  public static final int CLIENT_ARBITRATION = 2;

  /** From this level on, there are rollouts. */
  public static final int ROLLOUTS = 2;

  /** From this level on, intents can own values. */
  public static final int INTENTS = 2;

  /** From this level on, several proposals can share one Set. */
  public static final int MERGED_SETS = 2;

  private final Models models;

  public FormatLevel(Models models) {
    this.models = models;
  }

  /** Refuses a feature that a member's release would not understand. */
  public static void require(State state, int level, String feature) throws Refused {
    if (state.format() < level) {
      throw Refused.precondition(
          "%s needs format %d, and the cluster is at format %d until every node runs a release that reads it; see 'cluster status'"
              .formatted(feature, level, state.format()));
    }
  }

  /** The latest format that a member's release reads. */
  public static int of(StoredMember member) {
    return Math.max(1, member.getFormat());
  }

  public List<LogRecord> raise(State state, int level) {
    if (level <= state.format()
        || state.members().values().stream().anyMatch(member -> of(member) < level)) {
      return List.of();
    }
    List<LogRecord> records = new ArrayList<>();
    records.add(
        LogRecord.newBuilder().setCluster(state.cluster().toBuilder().setFormat(level)).build());
    if (state.format() < CANONICAL_SPELLING) {
      records.addAll(new SpellingUpgrade(models, state).records());
    }
    return records;
  }
}

package io.lockstep.southbound;

import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest.DataType;
import io.lockstep.api.log.Registration.Merge;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.SortedMap;

/**
 * The gNMI conventions of one device: a preset, with a target's overrides.
 *
 * @param readBeforeWrite whether the paths that a change touches are read before its Set
 * @param merge which queued changes may share one Set
 * @param origin the origin of every path; empty for none
 * @param prefixTarget the prefix's target; empty to send no prefix
 * @param modulePrefixes whether paths and scalar identities name their modules
 * @param role the role for master arbitration; empty for none
 * @param confirmedCommit whether the device supports gNMI's commit confirmed extension
 * @param messageSize the most bytes that the device accepts in one message
 * @param rpcsPerMinute 0 for no limit
 */
public record Dialect(
    Values values,
    Reads reads,
    boolean readBeforeWrite,
    Merge merge,
    String origin,
    String prefixTarget,
    boolean modulePrefixes,
    boolean arbitration,
    String role,
    boolean confirmedCommit,
    int messageSize,
    int rpcsPerMinute,
    Timeouts timeouts,
    ErrorClassifier answers) {

  /** The shape of a Set's values. */
  public enum Values {
    JSON_IETF,
    JSON,
    /** Subtrees, each inside an object that names its node. */
    JSON_IETF_WRAPPED,
    JSON_IETF_LEAVES,
    SCALAR;

    /** As it is written in the setting {@code values}. */
    public String setting() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    boolean leafByLeaf() {
      return this == JSON_IETF_LEAVES || this == SCALAR;
    }
  }

  /**
   * How the configuration is read.
   *
   * @param encodings tried in this order, until the device takes one
   * @param bySubscription whether each read is a subscription of the mode ONCE, and no Get
   */
  public record Reads(
      List<Encoding> encodings, DataType type, RootRead root, boolean bySubscription) {}

  /** How the whole configuration is asked for. */
  public enum RootRead {
    WHOLE,
    /** With one call for each top-level node of the model. */
    TOP_LEVEL,
    /** Whole, and node by node if that shows no value. */
    ANY
  }

  /** Asks for a probe in place of a preset. It is never stored. */
  public static final String AUTO = "auto";

  /** The value of {@code origin} that stands for the module of a path's first element. */
  static final String MODULE_ORIGIN = "module";

  /**
   * @param retry how long transient errors are retried before they count as a refusal
   */
  public record Timeouts(Duration connect, Duration set, Duration get, Duration retry) {
    /** How many set-timeouts a Set's call stays open, in case the device is still committing. */
    static final int SET_CALL_TIMEOUTS = 4;

    Duration setCall() {
      return set.multipliedBy(SET_CALL_TIMEOUTS);
    }
  }

  /** The presets' names, the default first. */
  public static List<String> presets() {
    return DialectSettings.presets();
  }

  /** Checks a target's preset and overrides, and reports every error. */
  public static Dialect of(TargetSpec target) throws BadInput {
    return DialectSettings.of(target).dialect();
  }

  /**
   * The cluster format level from which every member knows a setting and its value. An unknown name
   * gets 1, and is left for {@link #of} to refuse.
   */
  public static int formatOf(String name, String value) {
    return DialectSettings.formatOf(name, value);
  }

  /** Every setting in force for a target, by name, as it would be written in an override. */
  public static SortedMap<String, String> settings(TargetSpec target) throws BadInput {
    return DialectSettings.of(target).texts();
  }
}

package io.lockstep.controller.core;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredMember;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The cluster's format level, which says what may be written to the log. It rises once the release
 * of every member reads the next format, and never falls.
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

  /** From this level on, transactions can have deadlines, and devices are told of longer timers. */
  public static final int DEADLINES = 2;

  /** From this level on, the log says where a device differs from its intent. */
  public static final int DIFFERENCES = 2;

  /** From this level on, the log says which password a device has refused. */
  public static final int REFUSED_LOGINS = 2;

  private final Models models;

  FormatLevel(Models models) {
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

  List<LogRecord> raise(State state, int level) {
    if (level <= state.format()
        || state.members().values().stream().anyMatch(member -> of(member) < level)) {
      return List.of();
    }
    List<LogRecord> records = new ArrayList<>();
    records.add(
        LogRecord.newBuilder().setCluster(state.cluster().toBuilder().setFormat(level)).build());
    if (state.format() < CANONICAL_SPELLING) {
      records.addAll(respell(state));
    }
    return records;
  }

  private List<LogRecord> respell(State state) {
    SortedMap<String, LogRecord.Respelled.Builder> changes = new TreeMap<>();
    for (List<Transaction> transactions :
        List.of(state.history().values(), state.open().values())) {
      for (Transaction transaction : transactions) {
        for (String name : transaction.targets()) {
          Target target = state.targetOf(transaction.index(), name);
          LogRecord.Verdict verdict =
              target == null ? null : respell(modelOf(state, target), transaction, name);
          if (verdict != null) {
            changes
                .computeIfAbsent(name, unused -> LogRecord.Respelled.newBuilder())
                .putProposals(transaction.index(), verdict);
          }
        }
      }
    }
    List<LogRecord> records = new ArrayList<>();
    for (Target target : state.targets().values()) {
      StoredModel model = modelOf(state, target);
      Config settled = models.canonical(model, target.settled());
      ByteString owed = OperationWriter.writePaths(target.owed().keys());
      ByteString owedNow = respell(model, owed);
      if (changes.containsKey(target.name())
          || !settled.equals(target.settled())
          || !owedNow.equals(owed)) {
        LogRecord.Respelled.Builder respelled =
            changes
                .getOrDefault(target.name(), LogRecord.Respelled.newBuilder())
                .setSettledOperations(OperationWriter.write(settled))
                .setOwedPaths(owedNow);
        records.add(Records.target(target.name(), change -> change.setRespelled(respelled)));
      }
    }
    return records;
  }

  /** Null if nothing in the proposal changes. */
  private LogRecord.@Nullable Verdict respell(
      StoredModel model, Transaction transaction, String target) {
    StoredProposal proposal = transaction.proposal(target);
    ByteString requested = respell(model, proposal.getRequestedOperations());
    ByteString effective = respell(model, proposal.getEffectiveOperations());
    ByteString inverse = respell(model, proposal.getInverseOperations());
    if (requested.equals(proposal.getRequestedOperations())
        && effective.equals(proposal.getEffectiveOperations())
        && inverse.equals(proposal.getInverseOperations())) {
      return null;
    }
    LogRecord.Verdict.Builder verdict =
        LogRecord.Verdict.newBuilder()
            .setRequestedOperations(requested)
            .setInverseOperations(inverse);
    return (proposal.hasEffectiveOperations() ? verdict.setEffectiveOperations(effective) : verdict)
        .build();
  }

  private ByteString respell(StoredModel model, ByteString stored) {
    List<Operation> operations = OperationReader.read(stored, 0);
    List<Operation> canonical = models.canonical(model, operations);
    return canonical.equals(operations) ? stored : OperationWriter.write(canonical);
  }

  private static StoredModel modelOf(State state, Target target) {
    return state.models().require(target.spec().getModel());
  }
}

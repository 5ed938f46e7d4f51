package io.lockstep.controller.core.format;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.controller.core.query.Models;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.ReversibleChange;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Makes the records that give all stored keys and values their canonical spelling. */
record SpellingUpgrade(Models models, State state) {
  List<LogRecord> records() {
    Map<String, SortedMap<Long, LogRecord.Verdict>> verdicts = new TreeMap<>();
    for (List<Transaction> transactions :
        List.of(state.history().values(), state.open().values())) {
      for (Transaction transaction : transactions) {
        for (String name : transaction.targets()) {
          Target target = state.targetOf(transaction.index(), name);
          LogRecord.Verdict verdict =
              target == null ? null : respell(modelOf(target), transaction.proposal(name));
          if (verdict != null) {
            verdicts
                .computeIfAbsent(name, unused -> new TreeMap<>())
                .put(transaction.index(), verdict);
          }
        }
      }
    }
    List<LogRecord> records = new ArrayList<>();
    for (Target target : state.targets().values()) {
      StoredModel model = modelOf(target);
      SortedMap<Long, LogRecord.Verdict> changed =
          verdicts.getOrDefault(target.name(), new TreeMap<>());
      Config settled = models.canonical(model, target.settled());
      ByteString owed = OperationWriter.writePaths(target.owed().keys());
      ByteString owedNow = respell(model, owed);
      if (!changed.isEmpty() || !settled.equals(target.settled()) || !owedNow.equals(owed)) {
        reworkMergedEntries(target, changed);
        LogRecord.Respelled.Builder respelled =
            LogRecord.Respelled.newBuilder()
                .putAllProposals(changed)
                .setSettledOperations(OperationWriter.write(settled))
                .setOwedPaths(owedNow);
        records.add(RecordFactory.target(target.name(), change -> change.setRespelled(respelled)));
      }
    }
    return records;
  }

  /**
   * Two spellings of a key merge into one entry. This rewrites past changes, so that neither a
   * change to one spelling nor its undo removes the other spelling's values.
   */
  private void reworkMergedEntries(Target target, SortedMap<Long, LogRecord.Verdict> verdicts) {
    String name = target.name();
    StoredModel model = modelOf(target);
    List<Transaction> standing = standing(target);
    List<ReversibleChange> stored =
        standing.stream()
            .map(each -> new ReversibleChange(each.operations(name), each.inverse(name)))
            .toList();
    List<ReversibleChange> respelled = models.canonical(model, target.committed(), stored);
    for (int i = 0; i < standing.size(); i++) {
      ReversibleChange change = respelled.get(i);
      boolean sameOperations =
          change.operations().equals(models.canonical(model, stored.get(i).operations()));
      if (!sameOperations
          || !change.inverse().equals(models.canonical(model, stored.get(i).inverse()))) {
        LogRecord.Verdict.Builder verdict =
            verdictOf(model, standing.get(i).proposal(name))
                .setInverseOperations(OperationWriter.write(change.inverse()));
        if (!sameOperations) {
          verdict.setEffectiveOperations(OperationWriter.write(change.operations()));
        }
        verdicts.put(standing.get(i).index(), verdict.build());
      }
    }
  }

  /**
   * The transactions that made a target's committed values, newest first, back to the first that
   * was trimmed or pruned.
   */
  private List<Transaction> standing(Target target) {
    List<Transaction> standing = new ArrayList<>();
    Transaction transaction = state.transaction(target.stored().getLatest());
    while (transaction != null) {
      StoredProposal proposal = transaction.proposal(target.name());
      if (proposal.getStanding()) {
        if (transaction.edits().isEmpty()) {
          break;
        }
        standing.add(transaction);
      }
      transaction = state.transaction(proposal.getPrevious());
    }
    return standing;
  }

  /** Null if nothing in the proposal changes. */
  private LogRecord.@Nullable Verdict respell(StoredModel model, StoredProposal proposal) {
    LogRecord.Verdict.Builder verdict = verdictOf(model, proposal);
    return verdict.getRequestedOperations().equals(proposal.getRequestedOperations())
            && verdict.getEffectiveOperations().equals(proposal.getEffectiveOperations())
            && verdict.getInverseOperations().equals(proposal.getInverseOperations())
        ? null
        : verdict.build();
  }

  private LogRecord.Verdict.Builder verdictOf(StoredModel model, StoredProposal proposal) {
    LogRecord.Verdict.Builder verdict =
        LogRecord.Verdict.newBuilder()
            .setRequestedOperations(respell(model, proposal.getRequestedOperations()))
            .setInverseOperations(respell(model, proposal.getInverseOperations()));
    return proposal.hasEffectiveOperations()
        ? verdict.setEffectiveOperations(respell(model, proposal.getEffectiveOperations()))
        : verdict;
  }

  private ByteString respell(StoredModel model, ByteString stored) {
    List<Operation> operations = OperationReader.read(stored, 0);
    List<Operation> canonical = models.canonical(model, operations);
    return canonical.equals(operations) ? stored : OperationWriter.write(canonical);
  }

  private StoredModel modelOf(Target target) {
    return state.models().require(target.spec().getModel());
  }
}

package io.lockstep.controller.northbound.view;

import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Operation;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.List;
import java.util.regex.Pattern;

/** Warns of a delete that names nothing because its key was written in quotes, as in XPath. */
final class QuotedKeys {
  private static final Pattern QUOTED = Pattern.compile("([\"']).*\\1");

  /** A larger change was not typed by hand, and is not worth decoding again for a hint. */
  private static final int MAX_OPERATION_BYTES = 16 << 10;

  private QuotedKeys() {}

  static List<String> warnings(Transaction transaction, String target) {
    if (!transaction.isChange()
        || transaction.changesIntents()
        || transaction.edits().isEmpty()
        || transaction.isFailed()
        || transaction.proposal(target).getRequestedOperations().size() > MAX_OPERATION_BYTES) {
      return List.of();
    }
    return transaction.operations(target).stream()
        .filter(each -> each.verb() == Operation.Verb.DELETE && hasQuotedKey(each.path()))
        .map(Operation::path)
        .filter(
            path -> transaction.inverse(target).stream().noneMatch(undo -> restores(undo, path)))
        .map(path -> path + " names nothing: the quotes are part of the key, so leave them out")
        .toList();
  }

  private static boolean restores(Operation undo, Path path) {
    return undo.node() != null && (undo.path().covers(path) || path.covers(undo.path()));
  }

  private static boolean hasQuotedKey(Path path) {
    return path.steps().stream()
        .flatMap(step -> step.key().values().stream())
        .anyMatch(key -> key instanceof Value.Text && QUOTED.matcher(key.text()).matches());
  }
}

package io.lockstep.model.validate;

import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Ownership;
import io.lockstep.model.change.OwnershipTransition;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The changes that fit a configuration to another model.
 *
 * @param operations the changes; none is sent to the device
 * @param dropped the values whose name, key or type no longer fits
 * @param droppedDeletions the deleted or replaced subtrees that are no longer remembered
 * @param droppedOwed the paths at which the device can no longer be restored
 * @param violations the violations in the remaining values that only the new model finds
 */
public record Migration(
    List<Operation> operations,
    List<Violation> dropped,
    List<Violation> droppedDeletions,
    List<Path> droppedOwed,
    List<Violation> violations) {

  /**
   * @param owed the paths at which the device has yet to be restored after an abort
   */
  public static Migration of(Validator from, Validator to, Config config, List<Path> owed) {
    MigratedValues values = new MigratedValues(to.schema(), config.root());
    MigratedDeletions deletions = new MigratedDeletions(from.schema(), to.schema(), config, values);
    List<Operation> both = new ArrayList<>(values.operations());
    both.addAll(deletions.operations());
    both.addAll(OwnershipTransition.between(config.ownership(), migrated(to, config.ownership())));
    List<Operation> operations = Operation.ordered(both);
    return new Migration(
        operations,
        values.dropped(),
        deletions.dropped(),
        owed.stream().filter(path -> !values.keeps(path)).toList(),
        to.allBut(from.all(config.root()), config.apply(operations).root()));
  }

  /** An intent goes on owning the values that fit the new model, and so loses the dropped ones. */
  private static Ownership migrated(Validator to, Ownership ownership) {
    Ownership result =
        ownership.withPriors(new MigratedValues(to.schema(), ownership.priors()).migrated());
    for (String intent : ownership.intents()) {
      result =
          result.withClaims(
              intent, new MigratedValues(to.schema(), ownership.claims(intent)).migrated());
    }
    return result.intents().isEmpty() ? Ownership.NONE : result;
  }
}

package io.lockstep.controller.core.query;

import io.lockstep.api.log.StoredModel;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.ReversibleChange;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.List;

/** The model operations that the core needs. Each is a pure function of its arguments. */
public interface Models {
  /**
   * Expands requested operations on a configuration: matches wildcards, deletes the other cases of
   * a choice, and fills in keys. Returns the same list instance if there is nothing to add.
   */
  List<Operation> expand(StoredModel model, Branch before, List<Operation> requested);

  /**
   * The violations that {@code after} has and {@code before} does not, one line each.
   *
   * @param unchecked whether must, when and references are left to the device
   */
  List<String> newViolations(StoredModel model, Branch before, Branch after, boolean unchecked);

  /** Whether a value is the one that the model gives its leaf by default. */
  boolean isDefault(StoredModel model, Path leaf, Value value);

  /** The operations with every key and value in its canonical spelling. */
  List<Operation> canonical(StoredModel model, List<Operation> operations);

  /** The configuration in canonical spelling. Two spellings of one key become one entry. */
  Config canonical(StoredModel model, Config config);

  /** The changes that led to a configuration, newest first, in canonical spelling. */
  List<ReversibleChange> canonical(
      StoredModel model, Config latest, List<ReversibleChange> changes);

  /** The violations that a configuration has under a new model and not under its current model. */
  List<String> newViolationsUnder(StoredModel next, StoredModel own, Branch root);
}

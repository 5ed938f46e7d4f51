package io.lockstep.controller.core.query;

import io.lockstep.api.log.StoredModel;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.ReversibleChange;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.List;

/** What the core asks of a model. An answer depends on nothing but the arguments. */
public interface Models {
  /**
   * What requested operations come to on a configuration: wildcards matched, other cases of a
   * choice deleted, keys filled in. The very same list if there is nothing to add.
   */
  List<Operation> expand(StoredModel model, Branch before, List<Operation> requested);

  /**
   * The violations that {@code after} has and {@code before} had not, one line each.
   *
   * @param unchecked whether must, when and references are left to the device
   */
  List<String> added(StoredModel model, Branch before, Branch after, boolean unchecked);

  /** Whether a value is the one that the model gives its leaf by default. */
  boolean isDefault(StoredModel model, Path leaf, Value value);

  /** The operations with every key and value in its canonical spelling. */
  List<Operation> canonical(StoredModel model, List<Operation> operations);

  /** Likewise for a configuration, in which two spellings of one key become one entry. */
  Config canonical(StoredModel model, Config config);

  /** Likewise for the changes that led to a configuration, newest first. */
  List<ReversibleChange> canonical(
      StoredModel model, Config latest, List<ReversibleChange> changes);

  /** The violations that a configuration has under a new model and had not under its own. */
  List<String> addedBy(StoredModel next, StoredModel own, Branch root);
}

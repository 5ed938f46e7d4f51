package io.lockstep.controller.core;

import io.lockstep.api.log.StoredModel;
import io.lockstep.model.change.Operation;
import io.lockstep.model.tree.Node.Branch;
import java.util.List;

/** What the core asks of a model. An answer depends on nothing but the arguments. */
public interface Models {
  /**
   * What requested operations come to on a configuration: wildcards matched, other cases of a
   * choice deleted, keys filled in. The very same list if there is nothing to add.
   */
  List<Operation> expand(StoredModel model, Branch before, List<Operation> requested);

  /** The violations that {@code after} has and {@code before} had not, one line each. */
  List<String> added(StoredModel model, Branch before, Branch after);

  /** All the violations of a configuration that was made under another model. */
  List<String> all(StoredModel model, Branch root);
}

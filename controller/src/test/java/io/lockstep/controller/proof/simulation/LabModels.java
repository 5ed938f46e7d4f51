package io.lockstep.controller.proof.simulation;

import io.lockstep.api.log.StoredModel;
import io.lockstep.controller.core.Models;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.ReversibleChange;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import io.lockstep.model.validate.CanonicalHistory;
import io.lockstep.model.validate.CanonicalSpelling;
import io.lockstep.model.validate.Violation;
import java.util.List;

/** The production validator, on the lab model. */
final class LabModels implements Models {
  @Override
  public List<Operation> expand(StoredModel model, Node.Branch before, List<Operation> requested) {
    return Lab.validator().expand(before, requested);
  }

  @Override
  public List<String> added(StoredModel model, Node.Branch before, Node.Branch after) {
    return Lab.validator().added(before, after).stream().map(Violation::toString).toList();
  }

  @Override
  public List<String> all(StoredModel model, Node.Branch root) {
    return Lab.validator().all(root).stream().map(Violation::toString).toList();
  }

  @Override
  public boolean isDefault(StoredModel model, Path leaf, Value value) {
    SchemaNode node = Lab.schema().find(leaf);
    return node != null && value.equals(node.defaultValue());
  }

  @Override
  public List<Operation> canonical(StoredModel model, List<Operation> operations) {
    return CanonicalSpelling.of(Lab.schema(), operations);
  }

  @Override
  public List<ReversibleChange> canonical(
      StoredModel model, Config latest, List<ReversibleChange> changes) {
    return CanonicalHistory.of(Lab.schema(), latest, changes);
  }

  @Override
  public Config canonical(StoredModel model, Config config) {
    return CanonicalSpelling.of(Lab.schema(), config);
  }
}

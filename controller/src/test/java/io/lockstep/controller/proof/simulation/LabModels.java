package io.lockstep.controller.proof.simulation;

import com.google.common.base.Suppliers;
import io.lockstep.api.log.StoredModel;
import io.lockstep.controller.core.query.Models;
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
import io.lockstep.model.validate.Validator;
import io.lockstep.model.validate.Violation;
import java.util.List;
import java.util.function.Supplier;

/** The production validator, on the lab model and on its next release. */
final class LabModels implements Models {
  /**
   * It renames {@code /system/counter}, rewords the rule of the timers, and has a smaller range for
   * a VLAN and one more rule for a port.
   */
  static final String NEXT = "lab-next";

  private static final Supplier<Validator> NEXT_VALIDATOR =
      Suppliers.memoize(
          () ->
              new Validator(
                  Lab.compile(
                      Lab.resource("lab/lab-vendor.yang"),
                      Lab.resource("lab/lab.yang")
                          .replace("leaf counter", "leaf tally")
                          .replace("hold >= 3 * keepalive", "3 * keepalive <= hold")
                          .replace("1..4094", "1..4000")
                          .replace("default 1500;", "default 1500; must '. <= 9000';"))));

  static Validator validator(String model) {
    return model.equals(NEXT) ? NEXT_VALIDATOR.get() : Lab.validator();
  }

  private static Validator validator(StoredModel model) {
    return validator(model.getSummary().getName());
  }

  @Override
  public List<Operation> expand(StoredModel model, Node.Branch before, List<Operation> requested) {
    return Lab.validator().expand(before, requested);
  }

  @Override
  public List<String> newViolations(
      StoredModel model, Node.Branch before, Node.Branch after, boolean unchecked) {
    return validator(model).added(before, after, unchecked).stream()
        .map(Violation::toString)
        .toList();
  }

  @Override
  public List<String> newViolationsUnder(StoredModel next, StoredModel own, Node.Branch root) {
    return validator(next).allBut(validator(own).all(root), root).stream()
        .map(Violation::toString)
        .toList();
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

package io.lockstep.controller.core.intent;

import io.lockstep.api.log.StoredModel;
import io.lockstep.controller.core.query.Models;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.change.Operation;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import java.util.List;

/** The questions that the rules of intents ask of one target's model. */
public record TargetModel(Models models, StoredModel model) {
  public static TargetModel of(Models models, State state, Target target) {
    return new TargetModel(models, state.models().require(target.spec().getModel()));
  }

  /** The updates, with the copies of keys that they need and the deletes of what they displace. */
  List<Operation> expand(Branch held, List<Operation> updates) {
    return models.expand(model, held, updates);
  }

  /** The nodes of a tree that stand in another case of a choice than a written node. */
  List<Path> displaced(Branch held, Path path, Node written) {
    return expand(held, List.of(Operation.update(path, written))).stream()
        .filter(each -> each.verb() == Operation.Verb.DELETE)
        .map(Operation::path)
        .toList();
  }

  /** Whether a node is only a default that the device reported, and so is nobody's value. */
  boolean isReportedDefault(Path path, Node node) {
    return node instanceof Leaf leaf
        && leaf.writer() < 0
        && models.isDefault(model, path, leaf.value());
  }
}

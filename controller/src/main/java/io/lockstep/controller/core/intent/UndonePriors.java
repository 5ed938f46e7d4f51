package io.lockstep.controller.core.intent;

import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Ownership;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import org.jspecify.annotations.Nullable;

/**
 * Corrects the priors that a rollback or a restore brings back, for what has happened since they
 * were recorded.
 */
public final class UndonePriors {
  private final Config before;
  private final Config undone;
  private final Transaction undo;
  private final Priors earlier;
  private final Priors priors;

  private UndonePriors(Transaction undo, Config before, Config undone) {
    this.undo = undo;
    this.before = before;
    this.undone = undone;
    this.earlier = new Priors(before.ownership());
    this.priors = new Priors(undone.ownership());
  }

  /**
   * @param undone the configuration that results from applying the inverse to {@code before}
   */
  public static Config of(Transaction undo, Config before, Config undone) {
    if (undone.ownership().equals(before.ownership())) {
      return undone;
    }
    UndonePriors fit = new UndonePriors(undo, before, undone);
    fit.visit(Path.ROOT, undone.ownership().allClaims(), before.ownership().allClaims());
    return undone.with(
        undone.ownership().intents().isEmpty()
            ? Ownership.NONE
            : undone.ownership().withPriors(fit.priors.tree()));
  }

  private void visit(Path path, Node claim, @Nullable Node claimedBefore) {
    if (claim instanceof Leaf ? !Footprint.identifies(path) : Subtrees.standsAlone(path)) {
      if (claimedBefore == null) {
        reclaim(path);
      } else if (isRollback() && priors.at(path) == null) {
        // A later intent may have claims in an entry that the undone change was the first to claim.
        remember(path, earlier.at(path));
      }
    }
    Trees.forEachChild(
        path, claim, (below, child) -> visit(below, child, Subtrees.child(claimedBefore, below)));
  }

  /** The undo overwrites what the device has come to hold since the node was released. */
  private void reclaim(Path path) {
    Node held = Trees.find(before.root(), path);
    Node prior = priors.at(path);
    if (held != null && Priors.writerOf(path, held) < -undo.stored().getRefersTo()) {
      priors.forget(path);
      remember(path, held);
    } else if (held == null
        && isRollback()
        && prior != null
        && earlier.at(path) == null
        && Trees.find(undone.root(), path) != null) {
      priors.forget(path);
    }
  }

  private void remember(Path path, @Nullable Node node) {
    if (node instanceof Leaf) {
      priors.remember(path, node);
    } else if (node != null) {
      priors.rememberExistence(path, Priors.writerOf(path, node));
    }
  }

  private boolean isRollback() {
    return undo.type() == TransactionType.ROLLBACK;
  }
}

package io.lockstep.model.drift;

import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Trees;
import java.util.List;

/**
 * Recognizes secrets that a device encrypts with a new salt each time it shows them. Such a secret
 * differs again in a second reading, whereas a secret that somebody changed reads the same twice.
 */
public final class ResaltedSecrets {
  private ResaltedSecrets() {}

  /** The differences that call for a second reading. */
  public static List<Drift> suspects(Schema schema, List<Drift> drift) {
    return drift.stream().filter(each -> SecretLeaves.showsAnotherSecret(schema, each)).toList();
  }

  /** The first reading, with the intended value in place of each suspect that has changed again. */
  public static Reading settle(List<Drift> suspects, Reading first, Reading second) {
    Branch root = first.root();
    for (Drift suspect : suspects) {
      if (suspect.intended() instanceof Leaf ours
          && suspect.actual() instanceof Leaf before
          && Trees.find(second.root(), suspect.path()) instanceof Leaf after
          && !after.value().equals(before.value())) {
        root = Trees.put(root, suspect.path(), new Leaf(ours.value(), 0), 0);
      }
    }
    return new Reading(root, first.paths(), first.gaps(), first.skipped());
  }
}

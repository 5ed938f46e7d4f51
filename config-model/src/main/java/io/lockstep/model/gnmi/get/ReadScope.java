package io.lockstep.model.gnmi.get;

import io.lockstep.api.gnmi.ModelData;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.model.BadInput;
import io.lockstep.model.gnmi.RequestRules;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Path;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How much of the subtree at a requested path a Get or Subscribe returns.
 *
 * @param depth the depth extension's level; 0 for no limit
 * @param modules the modules in {@code use_models}; empty for all
 */
public record ReadScope(int depth, Set<String> modules) {
  public static ReadScope of(List<Extension> extensions, List<ModelData> models) throws BadInput {
    int depth = 0;
    for (Extension extension : extensions) {
      switch (extension.getExtCase()) {
        case DEPTH -> depth = Math.max(0, extension.getDepth().getLevel());
        case HISTORY -> throw RequestRules.unsupported("the history extension is not supported");
        case CONFIG_SUBSCRIPTION ->
            throw RequestRules.unsupported("the config subscription extension is not supported");
        case COMMIT -> throw new BadInput("the commit extension belongs in a Set");
        default -> {}
      }
    }
    return new ReadScope(depth, Set.copyOf(models.stream().map(ModelData::getName).toList()));
  }

  /** Trims a matched node to this scope. Returns null if nothing is left. */
  @Nullable Node cut(Path path, Node node) {
    if (depth == 0 && modules.isEmpty()) {
      return node;
    }
    return path.steps().stream().allMatch(step -> wanted(step.name()))
        ? cut(node, depth == 0 ? Integer.MAX_VALUE : depth)
        : null;
  }

  private Node cut(Node node, int levels) {
    if (node instanceof Entries list) {
      Entries kept = list;
      for (Key key : list.byKey().keys()) {
        kept = kept.with(key, (Branch) cut(list.byKey().require(key), levels));
      }
      return kept;
    }
    if (node instanceof Branch branch) {
      Branch kept = branch;
      for (Name name : branch.children().keys()) {
        boolean stays = wanted(name) && (levels > 1 || name.holdsValue());
        kept = kept.with(name, stays ? cut(branch.children().require(name), levels - 1) : null);
      }
      return kept;
    }
    return node;
  }

  /** Whether a path at or below a matched path is in scope, by the same rules as {@link #cut}. */
  boolean includes(Path matched, Path path) {
    int below = path.steps().size() - matched.steps().size();
    return (depth == 0 || below < depth || (below == depth && path.holdsValue()))
        && path.steps().stream().allMatch(step -> wanted(step.name()));
  }

  private boolean wanted(Name name) {
    return modules.isEmpty() || modules.contains(name.module());
  }
}

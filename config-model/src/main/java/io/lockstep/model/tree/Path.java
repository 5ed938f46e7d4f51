package io.lockstep.model.tree;

import java.util.Arrays;
import java.util.List;

/**
 * A path in a tree, already resolved against a model. Only the last step may be a list without its
 * key. A path sorts directly before its descendants.
 */
public record Path(List<Step> steps) implements Comparable<Path> {
  public static final Path ROOT = new Path(List.of());

  public record Step(Name name, Key key) {
    public boolean isEntry() {
      return !key.isEmpty();
    }
  }

  public Path {
    steps = List.copyOf(steps);
  }

  public boolean isRoot() {
    return steps.isEmpty();
  }

  public Step last() {
    return steps.get(steps.size() - 1);
  }

  /** The container or entry that holds the last step. */
  public Path parent() {
    return prefix(steps.size() - 1);
  }

  public Path prefix(int length) {
    return new Path(steps.subList(0, length));
  }

  public Path child(Name name) {
    return child(name, Key.NONE);
  }

  public Path child(Name name, Key key) {
    Step[] longer = steps.toArray(new Step[steps.size() + 1]);
    longer[steps.size()] = new Step(name, key);
    return new Path(Arrays.asList(longer));
  }

  /**
   * Returns the path of an entry of the list that this path ends in, or of the list for an empty
   * key.
   */
  public Path entry(Key key) {
    Step[] keyed = steps.toArray(new Step[0]);
    keyed[keyed.length - 1] = new Step(last().name, key);
    return new Path(Arrays.asList(keyed));
  }

  public boolean hasWildcard() {
    return steps.stream().anyMatch(step -> step.key.hasWildcard());
  }

  /** Whether it ends in a leaf, a leaf-list or anydata. */
  public boolean holdsValue() {
    return !isRoot() && last().name.holdsValue();
  }

  /** Whether it ends in a key leaf of its entry. */
  public boolean isKeyLeaf() {
    return steps.size() > 1 && steps.get(steps.size() - 2).key.names().contains(last().name);
  }

  /** Whether the other path equals this path or lies below it. This path may hold wildcards. */
  public boolean covers(Path other) {
    if (steps.size() > other.steps.size()) {
      return false;
    }
    for (int i = 0; i < steps.size(); i++) {
      Step mine = steps.get(i);
      Step theirs = other.steps.get(i);
      if (!mine.name.equals(theirs.name) || !mine.key.matches(theirs.key)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public int compareTo(Path other) {
    for (int i = 0; i < steps.size() && i < other.steps.size(); i++) {
      Step mine = steps.get(i);
      Step theirs = other.steps.get(i);
      int order = mine.name.compareTo(theirs.name);
      order = order != 0 ? order : mine.key.compareTo(theirs.key);
      if (order != 0) {
        return order;
      }
    }
    return steps.size() - other.steps.size();
  }

  /** The text path as people write it: a module is named only where it changes below the top. */
  @Override
  public String toString() {
    if (isRoot()) {
      return "/";
    }
    StringBuilder text = new StringBuilder();
    String module = steps.get(0).name.module();
    for (Step step : steps) {
      text.append('/').append(step.name.below(module)).append(step.key);
      module = step.name.module();
    }
    return text.toString();
  }
}

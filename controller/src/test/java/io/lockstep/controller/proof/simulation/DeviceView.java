package io.lockstep.controller.proof.simulation;

import io.lockstep.controller.proof.FlatConfig;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** What a fake device shows of its configuration when it is read. */
record DeviceView(
    boolean readable, boolean hides, boolean respells, boolean masks, boolean ownDefault) {
  static final DeviceView TRUE = new DeviceView(true, false, false, false, false);

  /** A leaf that its name marks as a secret. */
  static final Path SECRET = Lab.path("/system/secret");

  private static final Set<Path> HIDDEN = Set.of(SECRET, Lab.path("/system/counter"));
  private static final List<Operation> OWN_DEFAULT = Lab.edits("/system/offset=5");
  private static final Name EXTRA = new Name("lab", "extra", Name.Kind.ANYDATA);

  static DeviceView any(Scheduler scheduler) {
    return new DeviceView(
        !scheduler.oneIn(5),
        scheduler.oneIn(3),
        scheduler.oneIn(4),
        scheduler.oneIn(5),
        scheduler.oneIn(4));
  }

  /** Writes a leaf that the model lacks. */
  static Operation beyondTheModel(Path entry, int value) {
    return Operation.update(entry.child(EXTRA), new Node.Leaf(new Value.Json("" + value), 0));
  }

  static boolean isBeyondTheModel(Path path) {
    return !path.isRoot() && path.last().name().equals(EXTRA);
  }

  /** Whether reads hide what the device holds at a path. */
  boolean conceals(Path path) {
    return !readable || (hides && HIDDEN.contains(path)) || (masks && isBeyondTheModel(path));
  }

  /** A value as the device keeps it; null for its own default, which it shows when none is set. */
  Value spell(Path path, Value value) {
    if (ownDefault && path.equals(OWN_DEFAULT.get(0).path()) && value.text().equals("5")) {
      return null;
    }
    return respells && path.last().name().local().equals("description")
        ? new Value.Text(value.text().toUpperCase(Locale.ROOT))
        : value;
  }

  Reading show(FlatConfig held, List<Path> paths) {
    if (!readable) {
      return Reading.failed(paths, "it has no Get");
    }
    List<Reading.Gap> gaps = new ArrayList<>();
    boolean unset = ownDefault && !held.facts().containsKey(OWN_DEFAULT.get(0).path());
    FlatConfig shown =
        held.after(unset ? OWN_DEFAULT : List.of())
            .map(
                (path, value) -> {
                  if (isBeyondTheModel(path)) {
                    gaps.add(
                        new Reading.Gap(
                            path,
                            Reading.Cause.MISFIT,
                            "the model lacks it",
                            masks ? null : (Value.Json) value));
                    return null;
                  }
                  return conceals(path) ? null : value;
                });
    return new Reading(shown.tree(), PathSet.ALL, gaps, List.of()).of(PathSet.of(paths));
  }
}

package io.lockstep.simulator;

import io.lockstep.model.BadInput;
import io.lockstep.model.change.Operation;
import io.lockstep.model.gnmi.Selection;
import io.lockstep.model.input.Edits;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Reads the paths and values that faults are given as text. */
final class Console {
  private Console() {}

  /** Its keys may be wildcards. */
  static Path path(Schema schema, String text) throws BadInput {
    List<Path> places = Selection.of(schema, text).patterns();
    if (places.size() > 1) {
      throw new BadInput(text + ": this stands for several places; only keys may be wildcards");
    }
    return places.get(0);
  }

  static List<Operation> operations(
      Schema schema, List<String> deletes, List<Map.Entry<String, String>> updates)
      throws BadInput {
    List<String> edits = new ArrayList<>();
    deletes.forEach(path -> edits.add("delete " + path));
    updates.forEach(update -> edits.add("update " + update.getKey() + "=" + update.getValue()));
    return Edits.parse(schema, edits);
  }
}

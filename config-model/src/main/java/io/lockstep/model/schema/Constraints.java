package io.lockstep.model.schema;

import io.lockstep.model.tree.Name;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a model asks of a node beyond its type.
 *
 * @param mandatory of a leaf or anydata
 * @param objectOnly of anydata, as opposed to anyxml
 * @param uniques for each unique statement of a list, the paths from an entry down to its leaves
 * @param whens its own, and those of each augment, uses, choice and case that it came through
 * @param inCase the innermost case that contains the node
 * @param choices the choices among its children, nested ones too
 */
public record Constraints(
    boolean mandatory,
    boolean objectOnly,
    int minElements,
    int maxElements,
    List<List<List<Name>>> uniques,
    List<Condition> musts,
    List<Condition> whens,
    Choice.@Nullable Case inCase,
    List<Choice> choices) {
  public static final Constraints NONE =
      new Constraints(
          false, false, 0, Integer.MAX_VALUE, List.of(), List.of(), List.of(), null, List.of());
}

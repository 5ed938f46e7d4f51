package io.lockstep.southbound.probe;

import io.lockstep.model.BadInput;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import org.jspecify.annotations.Nullable;

/** Chooses the value that a write check gives to its leaf for a moment. */
final class TestValues {
  private TestValues() {}

  /**
   * A value other than the one that the leaf has. Only text is made up: another number or enum can
   * mean anything to a device, so the operator has to choose it.
   *
   * @param chosen the operator's text, or null
   */
  static Node.Leaf forLeaf(Schema schema, Path leaf, @Nullable Node held, @Nullable String chosen)
      throws BadInput {
    String hint = "; give one, as in --write 'PATH=VALUE'";
    String text = chosen;
    if (text == null) {
      if (schema.require(leaf).type().members().stream()
          .noneMatch(LeafType.Text.class::isInstance)) {
        throw new BadInput(leaf + " is not text, so Lockstep makes up no value for it" + hint);
      }
      text = "lockstep";
    }
    Node value;
    try {
      value = new ValueReader(schema, Mode.UNTYPED).text(leaf, text);
    } catch (BadInput misfit) {
      throw chosen != null
          ? misfit
          : new BadInput(leaf + " takes no value that Lockstep tried" + hint);
    }
    if (!(value instanceof Node.Leaf fresh) || fresh.equals(held)) {
      throw new BadInput(
          leaf
              + " has the test's value already; if an interrupted check left it, put it right, or else give another, as in --write 'PATH=VALUE'");
    }
    return fresh;
  }
}

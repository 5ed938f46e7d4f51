package io.lockstep.model.schema;

import io.lockstep.model.tree.Name;

/**
 * The rules by which OpenConfig's modules are read as OpenConfig's own tools read them, where those
 * depart from YANG.
 */
public final class OpenConfig {
  private OpenConfig() {}

  public static boolean owns(String module) {
    return module.startsWith("openconfig-");
  }

  /**
   * Whether a node's {@code must} waits until something is set in it. YANG checks a plain container
   * even when it is empty, but then the rule on {@code set-med} in openconfig-bgp-policy refuses
   * every policy statement that sets no MED.
   */
  public static boolean sparesWhenEmpty(SchemaNode node) {
    return node.name().kind() == Name.Kind.CONTAINER && owns(node.name().module());
  }
}

package io.lockstep.model.schema;

/** What SR Linux's modules and saved configurations have beyond YANG. */
public final class SrLinux {
  private SrLinux() {}

  public static boolean owns(String module) {
    return module.startsWith("srl_nokia-");
  }

  /** Whether a JSON member is a saved file's header or a comment, and so no configuration. */
  public static boolean isRemark(SchemaNode parent, String member) {
    return parent.parent() == null
        ? member.equals("_preamble")
        : member.startsWith("_annotate") && owns(parent.name().module());
  }
}

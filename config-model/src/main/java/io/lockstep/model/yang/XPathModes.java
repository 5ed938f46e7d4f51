package io.lockstep.model.yang;

import io.lockstep.api.v1.XPathMode;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SrLinux;
import java.util.List;

/** Chooses how a model's {@code must} and {@code when} are read. */
public final class XPathModes {
  private XPathModes() {}

  /** The mode that was asked for, or else the one that the modules' vendor uses. */
  public static XPathMode choose(XPathMode asked, List<Schema.ModuleInfo> modules) throws BadInput {
    if (asked == XPathMode.UNRECOGNIZED) {
      throw new BadInput("this release does not know the model's XPath mode");
    } else if (asked != XPathMode.XPATH_MODE_UNSPECIFIED) {
      return asked;
    }
    return modules.stream().anyMatch(module -> SrLinux.owns(module.name()))
        ? XPathMode.XPATH_MODE_LOOSE
        : XPathMode.XPATH_MODE_STANDARD;
  }
}

package io.lockstep.controller.node;

import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.log.ratis.RatisEngine;
import io.lockstep.model.BadInput;

/** The log engines, by name. */
public final class Engines {
  private Engines() {}

  public static LogEngine named(String name) throws BadInput {
    if (name.equals("ratis")) {
      return new RatisEngine();
    }
    throw new BadInput("there is no engine '" + name + "'");
  }
}

package io.lockstep.controller.log.ratis;

import io.lockstep.controller.log.LogContract;
import io.lockstep.controller.log.LogEngine;

class RatisContractTest extends LogContract {
  @Override
  protected LogEngine engine() {
    return new RatisEngine();
  }
}

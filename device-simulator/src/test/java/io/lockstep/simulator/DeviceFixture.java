package io.lockstep.simulator;

import io.lockstep.model.Lab;
import io.lockstep.model.schema.Schema;
import java.io.IOException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** One device of the lab model, and a client of it. */
abstract class DeviceFixture {
  Fleet fleet;
  Device device;
  Client client;

  @BeforeEach
  void startLenient() throws IOException {
    start(Fleet.of(1));
  }

  Schema model() {
    return Lab.schema();
  }

  void start(FleetOptions options) throws IOException {
    stop();
    fleet = options.model(model()).start();
    device = fleet.device(0);
    client = new Client(device.address());
  }

  /** A channel that has failed waits before it tries again, so this takes a new one. */
  void reconnect() {
    client.close();
    client = new Client(device.address());
  }

  @AfterEach
  void stop() {
    if (fleet != null) {
      client.close();
      fleet.close();
    }
  }
}

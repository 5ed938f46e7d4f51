package io.lockstep.cli.fleet;

import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;

/** Writes a running fleet as an inventory file, for {@code target add --file}. */
public final class FleetInventory {
  private FleetInventory() {}

  /**
   * @param dialect empty to leave the choice to {@code target add}
   * @param labels returns the labels of the device at a position, counted from 0
   */
  public static void write(
      Path file,
      Fleet fleet,
      String model,
      String dialect,
      boolean insecure,
      IntFunction<String> labels)
      throws IOException {
    StringBuilder csv = new StringBuilder("name,address,model,insecure,labels,dialect\n");
    for (int i = 0; i < fleet.devices().size(); i++) {
      Device device = fleet.device(i);
      csv.append(
              String.join(
                  ",",
                  device.name(),
                  device.address(),
                  model,
                  Boolean.toString(insecure),
                  labels.apply(i),
                  dialect))
          .append('\n');
    }
    Files.writeString(file, csv);
  }
}

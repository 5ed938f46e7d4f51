package io.lockstep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.simulator.Device;
import io.lockstep.simulator.TakenSet;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Records every Set that a device took, since the device itself keeps only the latest ones.
 * Thread-safe.
 */
final class DeviceRecorder {
  private static final Pattern MARK = Pattern.compile("write-\\d+\\.");

  /**
   * A Set that the device took.
   *
   * @param boot how often the device had restarted, and so forgotten its master
   * @param mark the name of the write whose value it gave the register, or empty
   */
  record Taken(int boot, long epoch, long term, String mark) {}

  final Device device;
  final boolean arbitrates;
  final boolean persistent;
  final String target;
  private final List<Taken> taken = new ArrayList<>();
  private int boot;

  DeviceRecorder(Device device, boolean arbitrates, boolean persistent) {
    this.device = device;
    this.arbitrates = arbitrates;
    this.persistent = persistent;
    this.target = (arbitrates ? "strict-" : "lax-") + device.name();
  }

  synchronized void restart() {
    device.down();
    catchUp();
    boot++;
    if (persistent) {
      device.restartKeepingConfiguration();
    } else {
      device.restartEmpty();
    }
  }

  synchronized void catchUp() {
    long count;
    List<TakenSet> latest;
    do {
      count = device.setCount();
      latest = device.sets();
    } while (count != device.setCount());
    int fresh = (int) (count - taken.size());
    assertThat(fresh)
        .as("Sets since the last look at %s", target)
        .isLessThanOrEqualTo(latest.size());
    for (TakenSet set : latest.subList(latest.size() - fresh, latest.size())) {
      Matcher mark =
          MARK.matcher(set.request().toByteString().toString(StandardCharsets.ISO_8859_1));
      taken.add(
          new Taken(
              boot,
              set.electionId().getHigh(),
              set.electionId().getLow(),
              mark.find() ? mark.group() : ""));
    }
  }

  synchronized List<Taken> record() {
    catchUp();
    return List.copyOf(taken);
  }
}

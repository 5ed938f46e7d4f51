package io.lockstep.cli.faults;

import io.grpc.Status;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Refusal;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;

/** Makes devices misbehave in ways that must fail no change. Not thread-safe. */
final class DeviceFaults {
  private static final Duration DELAY = Duration.ofMillis(700);

  enum Kind {
    DOWN(Device::down),
    BUSY(Device::busy),
    BUSY_THOUGH_APPLYING(
        device -> device.refuse(Refusal.ALWAYS.withCode(Status.Code.UNAVAILABLE).butApplying())),
    FAIL_READS(device -> device.failReads(Status.Code.UNAVAILABLE)),
    WRAP_ANSWERS(Device::wrapAnswers),
    CLOSE_IDLE(device -> device.closeIdleConnections(Duration.ofSeconds(1))),
    LAG_ANSWERS(device -> device.lagAnswers(DELAY)),
    LAG(device -> device.lag(DELAY)),
    COMMIT_SLOWLY(device -> device.commitSlowly(DELAY));

    private final Consumer<Device> begin;

    Kind(Consumer<Device> begin) {
      this.begin = begin;
    }

    /** Such a Set can outlast its master, which only a device with arbitration is safe from. */
    boolean delaysSets() {
      return this == LAG || this == COMMIT_SLOWLY;
    }
  }

  private final List<DeviceRecorder> devices;
  private final Random random;
  private final Map<Kind, Integer> dealt = new EnumMap<>(Kind.class);
  private int count;

  DeviceFaults(List<DeviceRecorder> devices, Random random) {
    this.devices = devices;
    this.random = random;
  }

  /** Gives some device the next kind of fault, and returns that device for healing. */
  Device begin() {
    Kind kind = Kind.values()[count++ % Kind.values().length];
    List<DeviceRecorder> fit =
        devices.stream().filter(device -> device.arbitrates || !kind.delaysSets()).toList();
    DeviceRecorder chosen = fit.get(random.nextInt(fit.size()));
    System.out.printf("  %s of %s%n", kind, chosen.target);
    kind.begin.accept(chosen.device);
    dealt.merge(kind, 1, Integer::sum);
    return chosen.device;
  }

  @Override
  public String toString() {
    return dealt.toString();
  }
}

package io.lockstep.cli.faults;

import io.grpc.Status;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Refusal;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Makes devices misbehave in ways that must fail no change. Not thread-safe. */
final class DeviceFaults {
  private static final Duration DELAY = Duration.ofMillis(700);

  enum Kind {
    DOWN,
    BUSY,
    BUSY_THOUGH_APPLYING,
    FAIL_READS,
    WRAP_ANSWERS,
    CLOSE_IDLE,
    LAG_ANSWERS,
    LAG,
    COMMIT_SLOWLY;

    void begin(Device device) {
      switch (this) {
        case DOWN -> device.down();
        case BUSY -> device.busy();
        case BUSY_THOUGH_APPLYING ->
            device.refuse(Refusal.ALWAYS.withCode(Status.Code.UNAVAILABLE).butApplying());
        case FAIL_READS -> device.failReads(Status.Code.UNAVAILABLE);
        case WRAP_ANSWERS -> device.wrapAnswers();
        case CLOSE_IDLE -> device.closeIdleConnections(Duration.ofSeconds(1));
        case LAG_ANSWERS -> device.lagAnswers(DELAY);
        case LAG -> device.lag(DELAY);
        case COMMIT_SLOWLY -> device.commitSlowly(DELAY);
      }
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
    kind.begin(chosen.device);
    dealt.merge(kind, 1, Integer::sum);
    return chosen.device;
  }

  @Override
  public String toString() {
    return dealt.toString();
  }
}

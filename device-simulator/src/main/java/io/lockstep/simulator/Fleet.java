package io.lockstep.simulator;

import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Simulated devices, named {@code device-1} and upwards, that share a few threads. Thread-safe.
 *
 * <pre>{@code
 * try (Fleet fleet = Fleet.of(20).model(schema).start()) {
 *   fleet.device(0).refuse(Refusal.ALWAYS.onlyTimes(1));
 * }
 * }</pre>
 */
public final class Fleet implements AutoCloseable {
  private static final int MAX_PORT = 65_535;

  private final FleetResources resources;
  private final List<Device> devices = new CopyOnWriteArrayList<>();
  private @Nullable PortListener control;

  private Fleet(FleetResources resources) {
    this.resources = resources;
  }

  public static FleetOptions of(int count) {
    return new FleetOptions(count);
  }

  /** Devices of the model {@code demo}, on free ports of loopback. */
  public static Fleet start(int count) throws IOException {
    return of(count).start();
  }

  static Fleet start(FleetOptions options) throws IOException {
    check(options);
    Fleet fleet = new Fleet(FleetResources.of(options));
    try {
      fleet.open(options);
      return fleet;
    } catch (IOException | RuntimeException e) {
      fleet.close();
      throw e;
    }
  }

  private static void check(FleetOptions options) throws IOException {
    long last = (long) options.basePort + options.count - 1;
    if (options.count < 1) {
      throw new IOException("a fleet needs at least one device");
    }
    if (options.basePort < 0 || last > MAX_PORT) {
      throw new IOException(
          "the ports %d to %d are not all within 1 to %d"
              .formatted(options.basePort, last, MAX_PORT));
    }
    int control = options.controlPort.orElse(0);
    if (control < 0 || control > MAX_PORT) {
      throw new IOException(
          "the control port %d is not within 1 to %d".formatted(control, MAX_PORT));
    }
  }

  private void open(FleetOptions options) throws IOException {
    ServerServiceDefinition service = ControlService.bind(this, resources.control());
    if (resources.login() != null) {
      service = ServerInterceptors.intercept(service, resources.login());
    }
    List<Device> started = new ArrayList<>();
    try {
      for (int i = 0; i < options.count; i++) {
        PortListener listener =
            new PortListener(resources, options.basePort == 0 ? 0 : options.basePort + i);
        Device device =
            new Device("device-" + (i + 1), resources, listener, service, options.count);
        device.open();
        started.add(device);
      }
    } finally {
      devices.addAll(started);
    }
    if (options.controlPort.isPresent()) {
      control = new PortListener(resources, options.controlPort.getAsInt());
      control.open(List.of(service));
    }
  }

  public List<Device> devices() {
    return Collections.unmodifiableList(devices);
  }

  /** By position, from 0. */
  public Device device(int position) {
    return devices.get(position);
  }

  /** By its name, its port or its address. */
  public Optional<Device> find(String wanted) {
    return devices.stream()
        .filter(
            device ->
                device.name().equals(wanted)
                    || Integer.toString(device.port()).equals(wanted)
                    || (wanted.contains(":") && device.address().equals(wanted)))
        .findFirst();
  }

  /** HOST:PORT of the control port, if one was asked for. */
  public Optional<String> controlAddress() {
    return Optional.ofNullable(control).map(listener -> resources.address(listener.port()));
  }

  /** Drops every connection and frees every port. */
  @Override
  public void close() {
    devices.forEach(Device::close);
    if (control != null) {
      control.close();
    }
    resources.close();
  }
}

package io.lockstep.cli.bench;

import io.lockstep.api.sim.DeviceStatus;
import io.lockstep.api.sim.Fault;
import io.lockstep.api.sim.InjectFaultRequest;
import io.lockstep.api.sim.InspectDeviceRequest;
import io.lockstep.api.sim.ListDevicesRequest;
import io.lockstep.api.sim.SimulatorServiceGrpc;
import io.lockstep.cli.terminal.CommandFailure;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A simulator process, with checks on what its devices hold. */
final class SimulatorProcess {
  private final SimulatorServiceGrpc.SimulatorServiceBlockingStub control;
  private final List<DeviceStatus> devices;

  SimulatorProcess(BenchEnvironment environment, int count, String... arguments)
      throws IOException, InterruptedException {
    String address = environment.freeAddress();
    List<String> command =
        new ArrayList<>(
            List.of(
                "simulate",
                "--count",
                Integer.toString(count),
                "--base-port",
                "0",
                "--control-port",
                address.substring(address.indexOf(':') + 1)));
    command.addAll(List.of(arguments));
    environment.start("simulator", List.of(), command);
    var stub = SimulatorServiceGrpc.newBlockingStub(environment.channel(address));
    environment.await(
        "the simulator",
        () -> stub.listDevices(ListDevicesRequest.getDefaultInstance()).getDevicesCount() == count);
    this.control = stub;
    this.devices = stub.listDevices(ListDevicesRequest.getDefaultInstance()).getDevicesList();
  }

  List<DeviceStatus> devices() {
    return devices;
  }

  /** How many Sets all the devices together have accepted so far. */
  long acceptedSets() {
    return control.listDevices(ListDevicesRequest.getDefaultInstance()).getDevicesList().stream()
        .mapToLong(DeviceStatus::getSets)
        .sum();
  }

  /** Fails the benchmark unless the device itself holds this text as a value. */
  void requireHolds(DeviceStatus device, String value) {
    requireHolds(device, List.of(value), 1);
  }

  /** Fails the benchmark unless the device holds exactly this many of these texts. */
  void requireHolds(DeviceStatus device, List<String> values, int expected) {
    String held =
        control
            .inspectDevice(InspectDeviceRequest.newBuilder().setDevice(device.getName()).build())
            .getConfiguration();
    long found = values.stream().filter(value -> held.contains('"' + value + '"')).count();
    if (found != expected) {
      throw new CommandFailure(
          "%s holds %d of the values %s, and should hold %d"
              .formatted(device.getName(), found, values, expected));
    }
  }

  void inject(List<DeviceStatus> some, Fault.Builder fault) {
    control.injectFault(
        InjectFaultRequest.newBuilder()
            .addAllDevices(some.stream().map(DeviceStatus::getName).toList())
            .setFault(fault)
            .build());
  }
}

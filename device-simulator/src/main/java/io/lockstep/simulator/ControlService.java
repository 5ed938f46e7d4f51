package io.lockstep.simulator;

import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.sim.DeviceStatus;
import io.lockstep.api.sim.InjectFaultRequest;
import io.lockstep.api.sim.InjectFaultResponse;
import io.lockstep.api.sim.InspectDeviceRequest;
import io.lockstep.api.sim.InspectDeviceResponse;
import io.lockstep.api.sim.ListDevicesRequest;
import io.lockstep.api.sim.ListDevicesResponse;
import io.lockstep.api.sim.SimulatorServiceGrpc;
import io.lockstep.model.gnmi.GnmiStatuses;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/** The control service of a fleet. Its calls run one at a time, on a thread that may block. */
final class ControlService extends SimulatorServiceGrpc.SimulatorServiceImplBase {
  private static final Context.Key<Integer> CALLED_PORT = Context.keyWithDefault("port", 0);

  private final Fleet fleet;
  private final Executor thread;

  private ControlService(Fleet fleet, Executor thread) {
    this.fleet = fleet;
    this.thread = Context.currentContextExecutor(thread);
  }

  static ServerServiceDefinition bind(Fleet fleet, Executor thread) {
    return ServerInterceptors.intercept(
        new ControlService(fleet, thread), new CalledPortInterceptor());
  }

  /** The port on which the current control call arrived; 0 outside a control call. */
  static int calledPort() {
    return Objects.requireNonNull(CALLED_PORT.get());
  }

  @Override
  public void listDevices(ListDevicesRequest request, StreamObserver<ListDevicesResponse> call) {
    answer(
        call,
        () -> ListDevicesResponse.newBuilder().addAllDevices(statuses(fleet.devices())).build());
  }

  @Override
  public void inspectDevice(
      InspectDeviceRequest request, StreamObserver<InspectDeviceResponse> call) {
    answer(
        call,
        () -> {
          Device device = find(request.getDevice());
          return InspectDeviceResponse.newBuilder()
              .setDevice(status(device))
              .setConfiguration(device.json())
              .addAllSets(device.sets().stream().map(TakenSet::request).toList())
              .build();
        });
  }

  @Override
  public void injectFault(InjectFaultRequest request, StreamObserver<InjectFaultResponse> call) {
    answer(
        call,
        () -> {
          List<String> names =
              request.getDevicesCount() == 0 ? List.of("") : request.getDevicesList();
          List<Device> devices =
              names.contains("*")
                  ? fleet.devices()
                  : names.stream().map(this::find).distinct().toList();
          devices.forEach(device -> FaultRequests.inject(device, request.getFault()));
          return InjectFaultResponse.newBuilder().addAllDevices(statuses(devices)).build();
        });
  }

  private Device find(String name) {
    Status missing =
        name.isEmpty()
            ? Status.INVALID_ARGUMENT.withDescription("on the control port, name a device")
            : Status.NOT_FOUND.withDescription(
                GnmiStatuses.bounded("no device has the name or port " + name));
    return fleet
        .find(name.isEmpty() ? Integer.toString(calledPort()) : name)
        .orElseThrow(missing::asRuntimeException);
  }

  private static List<DeviceStatus> statuses(List<Device> devices) {
    return devices.stream().map(ControlService::status).toList();
  }

  private static DeviceStatus status(Device device) {
    return DeviceStatus.newBuilder()
        .setName(device.name())
        .setAddress(device.address())
        .setUp(device.isUp())
        .addAllFaults(device.faults())
        .setSets(device.setCount())
        .setEmptySets(device.emptySetCount())
        .setGets(device.getCount())
        .setFailedLogins(device.failedLoginCount())
        .build();
  }

  private <T> void answer(StreamObserver<T> call, Supplier<T> work) {
    thread.execute(
        () -> {
          try {
            call.onNext(work.get());
            call.onCompleted();
          } catch (StatusRuntimeException e) {
            call.onError(e);
          } catch (RuntimeException e) {
            Status status =
                e instanceof IllegalArgumentException ? Status.INVALID_ARGUMENT : Status.INTERNAL;
            String words = GnmiStatuses.bounded(Objects.toString(e.getMessage(), e.toString()));
            call.onError(status.withDescription(words).asException());
          }
        });
  }

  private static final class CalledPortInterceptor implements ServerInterceptor {
    @Override
    public <Q, A> ServerCall.Listener<Q> interceptCall(
        ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
      int port =
          call.getAttributes().get(Grpc.TRANSPORT_ATTR_LOCAL_ADDR)
                  instanceof InetSocketAddress local
              ? local.getPort()
              : 0;
      return Contexts.interceptCall(
          Context.current().withValue(CALLED_PORT, port), call, headers, next);
    }
  }
}

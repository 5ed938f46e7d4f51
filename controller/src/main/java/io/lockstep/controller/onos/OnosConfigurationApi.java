package io.lockstep.controller.onos;

import com.google.common.collect.Iterables;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.onos.admin.ConfigurationServiceGrpc;
import io.lockstep.api.onos.admin.GetConfigurationRequest;
import io.lockstep.api.onos.admin.GetConfigurationResponse;
import io.lockstep.api.onos.admin.ListConfigurationsRequest;
import io.lockstep.api.onos.admin.ListConfigurationsResponse;
import io.lockstep.api.onos.admin.WatchConfigurationsRequest;
import io.lockstep.api.onos.admin.WatchConfigurationsResponse;
import io.lockstep.api.onos.v2.ConfigurationEvent.EventType;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.StateStreams;
import io.lockstep.controller.security.authorization.AuthorizedState;
import java.util.List;
import java.util.function.Predicate;

/** onos-config's configuration service. */
public final class OnosConfigurationApi
    extends ConfigurationServiceGrpc.ConfigurationServiceImplBase {
  private final Backend backend;

  public OnosConfigurationApi(Backend backend) {
    this.backend = backend;
  }

  @Override
  public void getConfiguration(
      GetConfigurationRequest request, StreamObserver<GetConfigurationResponse> out) {
    backend.serveView(out, access -> get(access, request));
  }

  @Override
  public void listConfigurations(
      ListConfigurationsRequest request, StreamObserver<ListConfigurationsResponse> out) {
    backend.streams().serve(out, call -> backend.view(call, OnosConfigurationApi::list));
  }

  @Override
  public void watchConfigurations(
      WatchConfigurationsRequest request, StreamObserver<WatchConfigurationsResponse> out) {
    backend.streams().serve(out, call -> backend.view(call, start -> watch(call, start, request)));
  }

  private static GetConfigurationResponse get(
      AuthorizedState access, GetConfigurationRequest request) throws Refused {
    Target target = OnosIds.configured(access.state(), request.getConfigurationId());
    return GetConfigurationResponse.newBuilder()
        .setConfiguration(OnosConfigurations.of(access, target))
        .build();
  }

  private static StateStreams.Cursor<ListConfigurationsResponse> list(AuthorizedState access) {
    return ListCursor.of(
        access.state().targets().values(),
        target ->
            ListConfigurationsResponse.newBuilder()
                .setConfiguration(OnosConfigurations.of(access, target))
                .build());
  }

  /** The id may name a configuration that does not exist yet. */
  private StateStreams.Cursor<WatchConfigurationsResponse> watch(
      CallContext call, AuthorizedState start, WatchConfigurationsRequest request) {
    String id = request.getConfigurationId();
    Predicate<Target> wanted = target -> id.isEmpty() || OnosIds.names(id, target);
    List<Target> present = request.getNoreplay() ? List.of() : start.state().targets().values();
    return ListCursor.of(
            Iterables.filter(present, wanted::test),
            target ->
                ConfigurationWatchCursor.event(
                    EventType.REPLAYED, OnosConfigurations.of(start, target)))
        .then(new ConfigurationWatchCursor(start, state -> backend.access(call, state), wanted));
  }
}

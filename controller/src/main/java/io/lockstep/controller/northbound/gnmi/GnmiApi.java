package io.lockstep.controller.northbound.gnmi;

import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.CapabilityRequest;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.ModelData;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.v1.Model;
import io.lockstep.controller.cluster.ConsistentReads;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.share.FairExecutor;
import io.lockstep.model.BadInput;
import io.lockstep.model.gnmi.Capabilities;
import io.lockstep.model.gnmi.GnmiStatuses;
import io.lockstep.model.gnmi.get.VisibleTree;
import io.lockstep.model.gnmi.subscribe.SubscriptionServer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The controller as a gNMI server. */
public final class GnmiApi extends gNMIGrpc.gNMIImplBase {
  private final Backend backend;
  private final GnmiSets sets;
  private final GnmiGets gets;
  private final SubscriptionServer subscriptions;
  private final FairExecutor subscriptionThreads;
  private final TargetWatchers watchers;

  /**
   * @param onosGet whether a Get is answered as onos-config does
   */
  public GnmiApi(
      Backend backend,
      SubscriptionServer subscriptions,
      FairExecutor subscriptionThreads,
      GnmiExtensions extensions,
      boolean onosGet) {
    this.backend = backend;
    this.sets = new GnmiSets(backend, extensions);
    this.gets = new GnmiGets(backend, extensions, onosGet);
    this.subscriptions = subscriptions;
    this.subscriptionThreads = subscriptionThreads;
    this.watchers = new TargetWatchers(backend.node().replica());
  }

  public static Target target(AuthorizedState access, String name) throws BadInput {
    if (name.isEmpty()) {
      throw new BadInput(
          "no target is named: set it in the prefix, in each path, or in the metadata lockstep-target");
    }
    try {
      return access.target(name);
    } catch (Refused missing) {
      throw new BadInput(BadInput.Kind.UNKNOWN_PATH, List.of(missing.result().getReason()));
    }
  }

  /** Works without a majority, because clients use this call to see whether a server is up. */
  @Override
  public void capabilities(CapabilityRequest request, StreamObserver<CapabilityResponse> out) {
    Replies.unary(
        out,
        call ->
            backend
                .reads()
                .at(
                    backend.leader().holdsLease()
                        ? new ConsistentReads.Level.Strong()
                        : new ConsistentReads.Level.Local())
                .thenApplyAsync(
                    Replies.step(
                        state ->
                            Capabilities.ofModules(
                                request,
                                state.models().values().stream()
                                    .flatMap(model -> model.getSummary().getModulesList().stream())
                                    .map(GnmiApi::modelData)
                                    .toList())),
                    backend.workers()));
  }

  private static ModelData modelData(Model.Module module) {
    return ModelData.newBuilder()
        .setName(module.getName())
        .setOrganization(module.getOrganization())
        .setVersion(module.getVersion())
        .build();
  }

  @Override
  public void get(GetRequest request, StreamObserver<GetResponse> out) {
    Replies.unary(out, call -> gets.get(call, request));
  }

  @Override
  public void set(SetRequest request, StreamObserver<SetResponse> out) {
    Replies.unary(out, call -> sets.set(call, request));
  }

  /** The first request is read only once the state meets the call's consistency level. */
  @Override
  public StreamObserver<SubscribeRequest> subscribe(StreamObserver<SubscribeResponse> out) {
    CallContext call = CallContext.current();
    var stream = (ServerCallStreamObserver<SubscribeResponse>) out;
    stream.disableAutoRequest();
    Committed source = new Committed(call);
    StreamObserver<SubscribeRequest> requests =
        subscriptions.serve(source, out, subscriptionThreads.of(call.user()));
    Replies.run(() -> backend.reads().at(call.level()))
        .whenComplete(
            (state, failure) -> {
              source.refusal = failure == null ? null : Replies.status(failure);
              stream.request(Integer.MAX_VALUE);
            });
    return requests;
  }

  /** The subscriptions' source: the committed values in this node's current state. */
  private final class Committed implements SubscriptionServer.Source {
    private final CallContext call;
    private final DefaultTarget fallback;
    private volatile @Nullable Status refusal;

    Committed(CallContext call) {
      this.call = call;
      fallback = new DefaultTarget(call.defaultTarget());
    }

    private AuthorizedState access() {
      return backend.access(call, backend.state());
    }

    @Override
    public VisibleTree snapshot(String name) throws BadInput {
      Status refused = refusal;
      if (refused != null) {
        throw refused.asRuntimeException();
      }
      AuthorizedState access = access();
      return access.snapshot(target(access, fallback.orDefault(name)));
    }

    @Override
    public Runnable watch(String target, Runnable changed) {
      return watchers.watch(fallback.orDefault(target), changed);
    }

    @Override
    public SubscriptionServer.Relay relay() {
      return (name, answers) -> {
        try {
          AuthorizedState access = access();
          Target target = target(access, fallback.orDefault(name));
          return access.caller().isUnrestricted()
              ? backend.devices().subscribe(target, answers)
              : new FilteredRelay(backend, call, target, answers);
        } catch (BadInput gone) {
          throw GnmiStatuses.of(gone).asRuntimeException();
        }
      };
    }
  }
}

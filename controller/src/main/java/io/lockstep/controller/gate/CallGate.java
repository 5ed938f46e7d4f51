package io.lockstep.controller.gate;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.MoreExecutors;
import io.grpc.Attributes;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerBuilder;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.lockstep.api.log.PeerServiceGrpc;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.controller.security.Security;
import io.lockstep.controller.security.authentication.RequestCredentials;
import io.lockstep.controller.security.authorization.AccessDenied;
import io.lockstep.controller.security.authorization.AccessRule;
import io.lockstep.controller.security.authorization.Caller;
import io.lockstep.controller.security.authorization.RpcRules;
import io.lockstep.controller.share.FairExecutor;
import io.lockstep.model.Limits;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Admission control and authentication for a gRPC server. It runs on the network thread, so a
 * refusal never queues behind the work that caused it, and no request is read before its caller is
 * known.
 */
public final class CallGate {
  private static final Metadata.Key<String> USERNAME = header("username");
  private static final Metadata.Key<String> PASSWORD = header("password");
  private static final Metadata.Key<String> AUTHORIZATION = header("authorization");
  private static final Metadata.Key<String> IDEMPOTENCY_KEY = header("idempotency-key");

  /**
   * These calls do not count as writes, because they end work, and shedding a confirmation would
   * roll a change back.
   */
  private static final Set<String> CONTROL_METHODS =
      Set.of(
          TransactionServiceGrpc.getCancelMethod().getFullMethodName(),
          TransactionServiceGrpc.getConfirmMethod().getFullMethodName());

  private final Security security;
  private final FairExecutor workers;
  private final BiPredicate<String, String> isCommitted;
  private final CapacityCounter unidentified;
  private final CallBudget open;
  private final CallBudget nodes;
  private final CallBudget reads;
  private final CallBudget writes;

  /**
   * For retries of committed writes, which only fetch their answer and so must not be shed with new
   * writes.
   */
  private final CallBudget retries;

  private final CallBudget controls;
  private final CallBudget streams;
  private final Set<GuardedCall<?, ?>> openStreams = ConcurrentHashMap.newKeySet();

  /**
   * @param isCommitted whether a user's write under an idempotency key is in the log
   */
  public CallGate(
      Security security,
      Capacity capacity,
      FairExecutor workers,
      BiPredicate<String, String> isCommitted) {
    this.isCommitted = isCommitted;
    this.security = security;
    this.workers = workers;
    CapacityCounter reading =
        new CapacityCounter(
            capacity.readBytes(),
            (capacity.readBytes() >> 20) + " MiB of large reads and their answers");
    CapacityCounter writing =
        new CapacityCounter(
            capacity.writeBytes(),
            (capacity.writeBytes() >> 20) + " MiB of large writes in flight");
    CapacityCounter readCalls =
        new CapacityCounter(capacity.calls(), capacity.calls() + " reads in flight (--max-calls)");
    CapacityCounter writeCalls =
        new CapacityCounter(capacity.calls(), capacity.calls() + " writes in flight (--max-calls)");
    CapacityCounter streamCalls =
        new CapacityCounter(
            capacity.streams(), capacity.streams() + " open streams (--max-streams)");
    unidentified =
        new CapacityCounter(
            capacity.calls(), capacity.calls() + " calls whose credentials are being checked");
    CapacityCounter checks =
        new CapacityCounter(Capacity.OPEN_CALLS, Capacity.OPEN_CALLS + " health checks");
    open =
        new CallBudget(
            checks,
            new CapacityCounter(0, "a small request for a health check"),
            null,
            Capacity.READ_REQUEST_BYTES,
            "for a read");
    nodes =
        new CallBudget(
            new CapacityCounter(Long.MAX_VALUE, "calls between nodes"),
            null,
            null,
            Capacity.PEER_MESSAGE_BYTES,
            "between nodes");
    reads = new CallBudget(readCalls, reading, reading, Capacity.READ_REQUEST_BYTES, "for a read");
    writes =
        new CallBudget(writeCalls, writing, null, Limits.SET_BYTES, "for a Set or any other write");
    retries =
        new CallBudget(
            new CapacityCounter(
                capacity.calls(), capacity.calls() + " retries in flight (--max-calls)"),
            new CapacityCounter(
                Limits.SET_BYTES, (Limits.SET_BYTES >> 20) + " MiB of large retries in flight"),
            null,
            Limits.SET_BYTES,
            "for a Set or any other write");
    controls =
        new CallBudget(readCalls, reading, null, Capacity.READ_REQUEST_BYTES, "for this call");
    streams =
        new CallBudget(streamCalls, reading, null, Capacity.READ_REQUEST_BYTES, "for a stream");
  }

  /** The caller of the call that this thread is handling. */
  public static Caller caller() {
    return CallReservation.current().caller().join();
  }

  /** Adds services to a server, and installs this gate in front of all the server's services. */
  public void guard(ServerBuilder<?> server, List<ServerServiceDefinition> services) {
    server
        // CallReservation enforces each call's own size limit, with a clearer message.
        .maxInboundMessageSize(Integer.MAX_VALUE)
        .addStreamTracerFactory(
            new ServerStreamTracer.Factory() {
              @Override
              public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
                return new CallReservation();
              }
            })
        .executor(Runnable::run)
        .callExecutor(this::admit)
        .intercept(this::begin);
    for (ServerServiceDefinition service : services) {
      boolean ofNodes =
          service.getServiceDescriptor().getName().equals(PeerServiceGrpc.SERVICE_NAME);
      server.addService(ofNodes ? service : RequestFieldCounter.of(service));
    }
  }

  /**
   * Ends the streams whose users have been removed or changed, or whose credentials have expired.
   */
  public void closeRevokedStreams() {
    openStreams.forEach(GuardedCall::stopUnlessCurrent);
  }

  /**
   * Chooses a call's executor. Null keeps the call on the network thread, which is right for
   * refusals and for calls between nodes, whose heartbeats must not wait.
   */
  private <Q, A> @Nullable Executor admit(ServerCall<Q, A> call, Metadata headers) {
    CallReservation reservation = CallReservation.current();
    MethodDescriptor<Q, A> method = call.getMethodDescriptor();
    AccessRule rule = RpcRules.of(method.getFullMethodName()).orElse(null);
    CompletableFuture<Caller> caller;
    try {
      if (rule == null) {
        throw Security.missingRule(credentials(call, headers), method.getFullMethodName());
      }
      caller =
          reserve(
              identify(rule, call, headers),
              call,
              reservation,
              budgetFor(rule, method),
              headers.get(IDEMPOTENCY_KEY));
    } catch (AccessDenied denied) {
      caller = CompletableFuture.failedFuture(denied);
    }
    reservation.setCaller(caller);
    Executor ofUser = task -> workers.of(reservation.user()).execute(task);
    if (!caller.isDone()) {
      return task -> reservation.caller().whenComplete((known, failure) -> ofUser.execute(task));
    }
    if (caller.isCompletedExceptionally() || rule == AccessRule.NODE) {
      return null;
    }
    return method.getType() == MethodDescriptor.MethodType.UNARY
        ? task -> (reservation.hasWork() ? ofUser : MoreExecutors.directExecutor()).execute(task)
        : ofUser;
  }

  /**
   * Reserves capacity for a call once its caller is known, so that unauthenticated clients cannot
   * exhaust it.
   */
  private CompletableFuture<Caller> reserve(
      CompletableFuture<Caller> identity,
      ServerCall<?, ?> call,
      CallReservation reservation,
      CallBudget usual,
      @Nullable String key) {
    if (!identity.isDone()) {
      String network = network(call);
      if (!unidentified.take(network, 1)) {
        return CompletableFuture.failedFuture(new Busy(unidentified.full()));
      }
      identity.whenComplete((caller, failure) -> unidentified.giveBack(network, 1));
    }
    return identity.thenCompose(
        caller -> {
          boolean retry =
              key != null && usual.equals(writes) && isCommitted.test(caller.name(), key);
          CallBudget budget = retry ? retries : usual;
          return reservation.enter(budget, budget.equals(open) ? network(call) : caller.name())
              ? identity
              : CompletableFuture.failedFuture(new Busy(budget.calls().full()));
        });
  }

  private CompletableFuture<Caller> identify(
      AccessRule rule, ServerCall<?, ?> call, Metadata headers) {
    if (rule == AccessRule.OPEN) {
      return CompletableFuture.completedFuture(Caller.ANONYMOUS);
    }
    if (!security.authenticates()) {
      return CompletableFuture.completedFuture(Caller.ANYBODY);
    }
    if (rule == AccessRule.NODE) {
      security.requireNode(credentials(call, headers));
      return CompletableFuture.completedFuture(Caller.ANONYMOUS);
    }
    return security
        .authenticate(credentials(call, headers))
        .thenApply(
            caller -> {
              caller.require(rule, call.getMethodDescriptor().getFullMethodName());
              return caller;
            });
  }

  private <Q, A> ServerCall.Listener<Q> begin(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> handler) {
    CallReservation reservation = CallReservation.current();
    Status refusal =
        reservation
            .caller()
            .handle(
                (caller, failure) -> failure == null ? Status.OK : Status.fromThrowable(failure))
            .getNow(Status.INTERNAL.withDescription("the call passed no gate"));
    if (!refusal.isOk()) {
      reservation.release();
      call.close(refusal, new Metadata());
      return new ServerCall.Listener<>() {};
    }
    headers.discardAll(PASSWORD);
    headers.discardAll(AUTHORIZATION);
    if (call.getMethodDescriptor().getType() == MethodDescriptor.MethodType.UNARY) {
      return new GuardedCall<>(call, reservation, caller(), ended -> {}).start(handler, headers);
    }
    GuardedCall<Q, A> stream = new GuardedCall<>(call, reservation, caller(), openStreams::remove);
    ServerCall.Listener<Q> listener = stream.start(handler, headers);
    openStreams.add(stream);
    return listener;
  }

  private CallBudget budgetFor(AccessRule rule, MethodDescriptor<?, ?> method) {
    boolean unary = method.getType() == MethodDescriptor.MethodType.UNARY;
    return switch (rule) {
      case OPEN -> open;
      case NODE -> nodes;
      case READER, FLEET_READER -> unary ? reads : streams;
      case WRITER, ADMIN, CLUSTER_ADMIN ->
          !unary || CONTROL_METHODS.contains(method.getFullMethodName()) ? controls : writes;
    };
  }

  private static RequestCredentials credentials(ServerCall<?, ?> call, Metadata headers) {
    Attributes connection = call.getAttributes();
    return new RequestCredentials(
        headers.get(USERNAME),
        headers.get(PASSWORD),
        headers.get(AUTHORIZATION),
        RequestCredentials.chainOf(connection.get(Grpc.TRANSPORT_ATTR_SSL_SESSION)),
        source(call));
  }

  private static InetAddress source(ServerCall<?, ?> call) {
    var remote = requireNonNull(call.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR));
    return ((InetSocketAddress) remote).getAddress();
  }

  /** Stands in for the user of a call whose user is not known. */
  private static String network(ServerCall<?, ?> call) {
    return RequestCredentials.network(source(call));
  }

  private static Metadata.Key<String> header(String name) {
    return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
  }

  /** Has no stack trace, since shedding a call must cost far less than serving it. */
  private static final class Busy extends StatusRuntimeException {
    private static final long serialVersionUID = 1;

    Busy(Status status) {
      super(status);
    }

    @Override
    public synchronized Throwable fillInStackTrace() {
      return this;
    }
  }
}

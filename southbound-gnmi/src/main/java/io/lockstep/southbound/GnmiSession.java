package io.lockstep.southbound;

import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.CapabilityRequest;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.southbound.DeviceSession.ReadResult;
import io.lockstep.southbound.LoginGuard.CallType;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * A session over one {@link DeviceConnection}. Long work goes to the workers, never to an event
 * loop.
 */
final class GnmiSession implements DeviceSession {
  /**
   * A write of up to this many leaves is encoded on the caller's thread, which saves a thread
   * switch.
   */
  private static final int SMALL_WRITE = 32;

  private final DeviceConnection connection;
  private final Executor workers;
  private final AbsenceTrust trust = new AbsenceTrust();
  private final Set<Path> needAncestor = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean checkingLiveness = new AtomicBoolean();

  GnmiSession(DeviceConnection connection, Executor workers) {
    this.connection = connection;
    this.workers = workers;
  }

  @Override
  public CompletableFuture<WriteOutcome> write(DeviceWrite write, BooleanSupplier permitted) {
    return connection
        .readyAfterLateSet()
        .thenComposeAsync(
            dialect ->
                SetSequence.start(
                    new SetCalls(connection, dialect, permitted, this::checkLiveness), write),
            isSmall(write) ? Runnable::run : workers)
        .exceptionally(this::failureOutcome);
  }

  /**
   * Distinguishes a slow device from a dead link. TCP sends no keepalive while data is
   * unacknowledged, and would take a quarter of an hour to give up.
   */
  private void checkLiveness() {
    if (checkingLiveness.compareAndSet(false, true)) {
      capabilities(timeouts -> timeouts.connect().plus(timeouts.set()))
          .thenAccept(
              outcome -> {
                checkingLiveness.set(false);
                if (outcome.kind() == Kind.TIMED_OUT) {
                  connection.abandon("the device has stopped answering");
                }
              });
    }
  }

  private static boolean isSmall(DeviceWrite write) {
    return write.operations().size() <= SMALL_WRITE
        && write.operations().stream()
            .allMatch(operation -> operation.node() == null || operation.path().holdsValue());
  }

  private WriteOutcome failureOutcome(Throwable failure) {
    if (!connection.wasEstablished()) {
      return new WriteOutcome(Kind.UNREACHABLE, connection.whyOver());
    }
    String reason =
        "a Set failed in this node: " + DeviceErrors.description(Status.fromThrowable(failure));
    connection.lose(reason);
    return new WriteOutcome(Kind.DISCONNECTED, reason);
  }

  @Override
  public CompletableFuture<WriteOutcome> probe() {
    return capabilities(Dialect.Timeouts::connect);
  }

  private CompletableFuture<WriteOutcome> capabilities(
      Function<Dialect.Timeouts, Duration> timeout) {
    CapabilityRequest request = CapabilityRequest.getDefaultInstance();
    return connection
        .ready()
        .thenCompose(
            dialect ->
                call(
                        dialect,
                        CallType.CAPABILITIES,
                        BoundedMethods.CAPABILITIES,
                        request,
                        timeout.apply(dialect.timeouts()))
                    .thenApply(result -> probed(dialect, result)))
        .exceptionally(failure -> unansweredOutcome(Status.fromThrowable(failure)));
  }

  private WriteOutcome probed(Dialect dialect, UnaryCall.Result<?> result) {
    WriteOutcome outcome = result.verdict();
    if (outcome == null) {
      outcome =
          result.fromDevice()
              ? dialect.answers().outcome(result.status())
              : unansweredOutcome(result.status());
    }
    // A device that refuses Capabilities has still answered.
    return outcome.kind() == Kind.REFUSED ? WriteOutcome.ACCEPTED : outcome;
  }

  private WriteOutcome unansweredOutcome(Status status) {
    if (connection.isOver()) {
      return new WriteOutcome(
          connection.wasEstablished() ? Kind.DISCONNECTED : Kind.UNREACHABLE, connection.whyOver());
    }
    boolean rateLimited = status.getCode() == Status.Code.RESOURCE_EXHAUSTED;
    return new WriteOutcome(
        rateLimited ? Kind.BUSY : Kind.TIMED_OUT, DeviceErrors.description(status));
  }

  @Override
  public CompletableFuture<Reading> read(Schema schema) {
    return connection
        .readyAfterLateSet()
        .thenCompose(dialect -> WholeRead.run(reader(dialect, schema), schema, Node.Branch.EMPTY))
        .thenApply(
            answer -> {
              if (answer.kind() == PathAnswer.Kind.FAILED) {
                throw DeviceErrors.failure(answer.failure());
              }
              PathSet all = PathSet.of(List.of(Path.ROOT));
              return GapMessages.reading(answer.values(), all, answer.gaps());
            });
  }

  @Override
  public CompletableFuture<ReadResult> read(Schema schema, List<Path> paths, Node.Branch expected) {
    return connection
        .readyAfterLateSet()
        .thenComposeAsync(
            dialect ->
                dialect.readBeforeWrite()
                    ? NarrowRead.run(reader(dialect, schema), schema, paths, expected)
                    : CompletableFuture.completedFuture(
                        Reading.failed(paths, "read-before-write is off")),
            paths.size() <= ReadPlan.MAX_PATHS ? Runnable::run : workers)
        .handle(
            (reading, failure) ->
                failure == null
                    ? new ReadResult(WriteOutcome.ACCEPTED, reading)
                    : unread(paths, failure));
  }

  @Override
  public CompletableFuture<Reading> readState(Schema schema, List<Path> patterns) {
    return connection
        .ready()
        .thenCompose(
            dialect ->
                new StateRead(
                        connection, dialect, schema, needAncestor, workers, this::checkLiveness)
                    .run(patterns))
        .exceptionally(failure -> unread(patterns, failure).reading());
  }

  private PathReader reader(Dialect dialect, Schema schema) {
    return new PathReader(connection, dialect, schema, trust, workers);
  }

  private ReadResult unread(List<Path> paths, Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    Status status = Status.fromThrowable(failure);
    if (!(cause instanceof StatusRuntimeException)) {
      // A bug in this node, which a retry would only hit again.
      String reason = "a read failed in this node: " + DeviceErrors.clip(String.valueOf(cause));
      return new ReadResult(WriteOutcome.ACCEPTED, Reading.failed(paths, reason));
    }
    WriteOutcome outcome =
        cause instanceof ReadInterrupted ended ? ended.outcome() : unansweredOutcome(status);
    if (outcome.kind() == Kind.TIMED_OUT) {
      checkLiveness();
    }
    return new ReadResult(outcome, Reading.failed(paths, outcome.reason()));
  }

  @Override
  public CompletableFuture<GetResponse> get(GetRequest request) {
    return connection
        .ready()
        .thenCompose(
            dialect ->
                call(
                    dialect,
                    CallType.READ,
                    BoundedMethods.GET,
                    DevicePaths.translate(dialect, request),
                    dialect.timeouts().get()))
        .thenApply(result -> DevicePaths.forClient(request, answerOf(result)));
  }

  CompletableFuture<CapabilityResponse> askCapabilities() {
    CapabilityRequest request = CapabilityRequest.getDefaultInstance();
    return connection
        .ready()
        .thenCompose(
            dialect ->
                call(
                    dialect,
                    CallType.CAPABILITIES,
                    gNMIGrpc.getCapabilitiesMethod(),
                    request,
                    dialect.timeouts().get()))
        .thenApply(GnmiSession::answerOf);
  }

  @Override
  public StreamObserver<SubscribeRequest> subscribe(StreamObserver<SubscribeResponse> responses) {
    RelayedSubscription relay = new RelayedSubscription(responses);
    relay.start(connection);
    return relay;
  }

  @Override
  public void close() {
    connection.close();
  }

  private <Q, A> CompletableFuture<UnaryCall.Result<A>> call(
      Dialect dialect, CallType type, MethodDescriptor<Q, A> method, Q request, Duration timeout) {
    return connection
        .guard()
        .run(
            dialect,
            type,
            login ->
                connection.rateLimited(
                    dialect, () -> UnaryCall.start(connection, login, method, request, timeout)));
  }

  private static <A> A answerOf(UnaryCall.Result<A> result) {
    A answer = result.answer();
    if (!result.status().isOk()) {
      throw DeviceErrors.failure(result.status());
    }
    if (answer == null) {
      throw DeviceErrors.failure(Status.INTERNAL.withDescription("the device sent no answer"));
    }
    return answer;
  }
}

package io.lockstep.southbound;

import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.CapabilityRequest;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.gnmi.NotificationReader;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.southbound.Outcome.Kind;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** A session over one {@link Connection}. Long work goes to the workers, never to an event loop. */
final class GnmiSession implements DeviceSession {
  /** A write of so many leaves is encoded on the caller's thread, which saves a hand-off. */
  private static final int SMALL_WRITE = 32;

  private final Connection connection;
  private final Executor workers;
  private final AtomicBoolean checkingPulse = new AtomicBoolean();

  GnmiSession(Connection connection, Executor workers) {
    this.connection = connection;
    this.workers = workers;
  }

  @Override
  public CompletableFuture<Outcome> write(Write write, BooleanSupplier permitted) {
    return connection
        .ready()
        .thenComposeAsync(
            dialect -> Delivery.start(connection, dialect, write, permitted),
            isSmall(write) ? Runnable::run : workers)
        .exceptionally(this::broken)
        .thenApply(
            outcome -> {
              if (outcome.kind() == Kind.TIMED_OUT) {
                checkPulse();
              }
              return outcome;
            });
  }

  /**
   * Tells a slow device from a link that has gone silent. TCP sends no keep-alive while data is
   * unacknowledged, and would take a quarter of an hour to give up.
   */
  private void checkPulse() {
    if (checkingPulse.compareAndSet(false, true)) {
      capabilities(timeouts -> timeouts.connect().plus(timeouts.set()))
          .thenAccept(
              outcome -> {
                checkingPulse.set(false);
                if (outcome.kind() == Kind.TIMED_OUT) {
                  connection.lose("the device has stopped answering");
                }
              });
    }
  }

  private static boolean isSmall(Write write) {
    return write.operations().size() <= SMALL_WRITE
        && write.operations().stream()
            .allMatch(operation -> operation.node() == null || operation.path().holdsValue());
  }

  private Outcome broken(Throwable failure) {
    if (!connection.stood()) {
      return new Outcome(Kind.UNREACHABLE, connection.whyOver());
    }
    String reason = "a Set failed in this node: " + Verdicts.words(Status.fromThrowable(failure));
    connection.lose(reason);
    return new Outcome(Kind.DISCONNECTED, reason);
  }

  @Override
  public CompletableFuture<Outcome> probe() {
    return capabilities(Dialect.Timeouts::connect);
  }

  private CompletableFuture<Outcome> capabilities(Function<Dialect.Timeouts, Duration> patience) {
    CapabilityRequest request = CapabilityRequest.getDefaultInstance();
    return connection
        .ready()
        .thenCompose(
            dialect ->
                call(dialect, Answers.CAPABILITIES, request, patience.apply(dialect.timeouts())))
        .handle(
            (result, failure) -> {
              if (result == null || !result.fromDevice()) {
                return silence(result == null ? Status.fromThrowable(failure) : result.status());
              }
              // A device that has no Capabilities has answered all the same.
              Outcome outcome = Verdicts.of(result.status());
              return outcome.kind() == Kind.REFUSED ? Outcome.ACCEPTED : outcome;
            });
  }

  private Outcome silence(Status status) {
    if (connection.isOver()) {
      return new Outcome(
          connection.stood() ? Kind.DISCONNECTED : Kind.UNREACHABLE, connection.whyOver());
    }
    boolean rationed = status.getCode() == Status.Code.RESOURCE_EXHAUSTED;
    return new Outcome(rationed ? Kind.BUSY : Kind.TIMED_OUT, Verdicts.words(status));
  }

  @Override
  public CompletableFuture<Reading> read(Schema schema) {
    return connection.ready().thenCompose(dialect -> read(dialect, schema));
  }

  private CompletableFuture<Reading> read(Dialect dialect, Schema schema) {
    NotificationReader reader = new NotificationReader(schema);
    List<Path> roots = dialect.reads().byTopLevelNode() ? topLevel(schema) : List.of(Path.ROOT);
    CompletableFuture<Void> done = CompletableFuture.completedFuture(null);
    for (Path root : roots) {
      GetRequest.Builder get =
          GetRequest.newBuilder()
              .addPath(DevicePaths.of(dialect, root))
              .setType(dialect.reads().type())
              .setEncoding(dialect.reads().encoding());
      DevicePaths.prefix(dialect).ifPresent(get::setPrefix);
      done =
          done.thenCompose(
                  before -> call(dialect, Answers.GET, get.build(), dialect.timeouts().get()))
              .thenAcceptAsync(result -> take(reader, result), workers);
    }
    return done.thenApply(
        all ->
            new Reading(
                reader.root(),
                PathSet.of(List.of(Path.ROOT)),
                List.of(),
                clipped(reader.skipped())));
  }

  @Override
  public CompletableFuture<ReadResult> read(Schema schema, List<Path> paths, Node.Branch expected) {
    return read(schema)
        .handle(
            (reading, failure) ->
                new ReadResult(
                    Outcome.ACCEPTED,
                    failure == null
                        ? reading
                        : Reading.failed(paths, Verdicts.describe(Status.fromThrowable(failure)))));
  }

  private static List<Path> topLevel(Schema schema) {
    return schema.root().children().stream()
        .filter(SchemaNode::isConfig)
        .map(SchemaNode::path)
        .toList();
  }

  private static void take(NotificationReader reader, UnaryCall.Result<GetResponse> result) {
    if (result.fromDevice() && result.status().getCode() == Status.Code.NOT_FOUND) {
      return;
    }
    GetResponse answer = answerOf(result);
    Status inside = Status.fromCodeValue(answer.getError().getCode());
    if (!inside.isOk() && inside.getCode() != Status.Code.NOT_FOUND) {
      throw Verdicts.failure(inside.withDescription(answer.getError().getMessage()));
    }
    try {
      reader.read(answer.getNotificationList());
    } catch (BadInput e) {
      throw Verdicts.failure(
          Status.DATA_LOSS.withDescription(
              "the device's answer cannot be read: " + e.getMessage()));
    }
  }

  private static List<String> clipped(List<String> lines) {
    return lines.stream().map(Verdicts::clip).toList();
  }

  @Override
  public CompletableFuture<GetResponse> get(GetRequest request) {
    return connection
        .ready()
        .thenCompose(
            dialect ->
                call(
                    dialect,
                    Answers.GET,
                    DevicePaths.translate(dialect, request),
                    dialect.timeouts().get()))
        .thenApply(result -> DevicePaths.forClient(request, answerOf(result)));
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
      Dialect dialect, MethodDescriptor<Q, A> method, Q request, Duration timeout) {
    return connection
        .turn(dialect)
        .thenCompose(
            turn ->
                connection.isOver()
                    ? CompletableFuture.failedFuture(
                        Verdicts.failure(Status.UNAVAILABLE.withDescription(connection.whyOver())))
                    : UnaryCall.start(connection, method, request, timeout));
  }

  private static <A> A answerOf(UnaryCall.Result<A> result) {
    A answer = result.answer();
    if (!result.status().isOk()) {
      throw Verdicts.failure(result.status());
    }
    if (answer == null) {
      throw Verdicts.failure(Status.INTERNAL.withDescription("the device sent no answer"));
    }
    return answer;
  }
}

package io.lockstep.southbound;

import io.grpc.Status;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A connection on which each call names its own dialect, for finding out what a device takes. The
 * methods block, and are for one thread: {@link GnmiConnector#probe} provides it.
 */
public final class ProbeSession {
  /** The device cannot be asked any more: it is unreachable or busy, or refuses the login. */
  public static final class Unavailable extends Exception {
    private static final long serialVersionUID = 1;

    private final boolean deniesLogin;

    Unavailable(String reason, boolean deniesLogin) {
      super(reason, null, false, false);
      this.deniesLogin = deniesLogin;
    }

    public boolean deniesLogin() {
      return deniesLogin;
    }
  }

  /** The answer to one Get, or to the subscription that stands in for it. */
  public record Answer(Status status, List<Notification> notifications) {}

  /** A read of the whole configuration, and the code with which it ended. */
  public record WholeAnswer(Status.Code code, Reading reading) {}

  private final DeviceConnection connection;
  private final GnmiSession session;
  private final Executor workers;

  ProbeSession(DeviceConnection connection, Executor workers) {
    this.connection = connection;
    this.workers = workers;
    session = new GnmiSession(connection, workers);
  }

  /** A device's error as one line that is safe to print. */
  public static String describe(Status status) {
    return DeviceErrors.describe(status);
  }

  /** Connects. Returns null if the device answers Capabilities with an error. */
  public @Nullable CapabilityResponse connect() throws Unavailable {
    await(connection.ready());
    try {
      return session.askCapabilities().join();
    } catch (CompletionException failure) {
      Status status = Status.fromThrowable(failure);
      if (connection.isOver() || status.getCode() == Status.Code.UNAUTHENTICATED) {
        throw unavailable(status);
      }
      return null;
    }
  }

  public Answer get(Dialect dialect, Path path) throws Unavailable {
    UnaryCall.Result<GetResponse> result =
        await(PathReader.guardedCall(connection, dialect, List.of(DevicePaths.of(dialect, path))));
    Status status = PathReader.statusOf(result);
    GetResponse answer = result.answer();
    if (answer != null && status.isOk()) {
      return new Answer(status, answer.getNotificationList());
    }
    WriteOutcome verdict = result.verdict();
    WriteOutcome.Kind kind = (verdict != null ? verdict : dialect.answers().outcome(status)).kind();
    if (connection.isOver()
        || (kind == WriteOutcome.Kind.BUSY && result.fromDevice())
        || (kind == WriteOutcome.Kind.DENIED && verdict != null)) {
      throw unavailable(status);
    }
    return new Answer(status, List.of());
  }

  /** Reads the whole configuration, as an import does. A failed read is one gap at the root. */
  public WholeAnswer read(Schema schema) throws Unavailable {
    try {
      return new WholeAnswer(Status.Code.OK, session.read(schema).join());
    } catch (CompletionException failure) {
      Status status = Status.fromThrowable(failure);
      if (connection.isOver() || status.getCode() == Status.Code.UNAUTHENTICATED) {
        throw unavailable(status);
      }
      return new WholeAnswer(
          status.getCode(), Reading.failed(List.of(Path.ROOT), describe(status)));
    }
  }

  /** Reads one subtree, as the read before a change does. */
  public Reading read(Dialect dialect, Schema schema, Path path, Node.Branch expected)
      throws Unavailable {
    PathReader reader = new PathReader(connection, dialect, schema, new AbsenceTrust(), workers);
    return await(
        connection
            .readyAfterLateSet()
            .thenCompose(ready -> NarrowRead.run(reader, schema, List.of(path), expected)));
  }

  public WriteOutcome write(Dialect dialect, DeviceWrite write) throws Unavailable {
    SetCalls calls = new SetCalls(connection, dialect, () -> true, () -> {});
    return await(
        connection.readyAfterLateSet().thenCompose(ready -> SetSequence.start(calls, write)));
  }

  /**
   * Sends a Set without operations. A denial is expected here, so it is not taken for a bad login.
   */
  public Status emptySet(Dialect dialect, long epoch, long term) throws Unavailable, BadInput {
    var set = SetEncoder.encode(dialect, new DeviceWrite(epoch, term, List.of(), null)).get(0);
    return await(
            connection.rateLimited(
                dialect,
                () ->
                    UnaryCall.start(
                        connection,
                        connection.login(),
                        BoundedMethods.SET,
                        set,
                        dialect.timeouts().set())))
        .status();
  }

  private <T> T await(CompletableFuture<T> call) throws Unavailable {
    try {
      return call.join();
    } catch (CompletionException failure) {
      throw unavailable(Status.fromThrowable(failure));
    }
  }

  private Unavailable unavailable(Status status) {
    return connection.isOver()
        ? new Unavailable(connection.whyOver(), false)
        : new Unavailable(
            DeviceErrors.description(status), status.getCode() == Status.Code.UNAUTHENTICATED);
  }
}

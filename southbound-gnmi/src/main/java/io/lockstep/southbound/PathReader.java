package io.lockstep.southbound;

import io.grpc.Status;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.model.change.Reading;
import io.lockstep.model.gnmi.NotificationReader;
import io.lockstep.model.gnmi.WireValues;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Path;
import io.lockstep.southbound.UnaryCall.Result;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Makes the calls of one read, as the dialect requires, and returns each path's answer. Its futures
 * fail with {@link ReadInterrupted}, or if a call could not be started.
 */
final class PathReader {
  /**
   * Half of the lowest limit of any known device, which leaves room for a Set and for other
   * clients.
   */
  private static final int CALLS_AT_ONCE = 4;

  private final DeviceConnection connection;
  private final Dialect dialect;
  private final AbsenceTrust trust;
  private final Executor workers;
  private final NotificationReader answers;

  PathReader(
      DeviceConnection connection,
      Dialect dialect,
      Schema schema,
      AbsenceTrust trust,
      Executor workers) {
    this.connection = connection;
    this.dialect = dialect;
    this.trust = trust;
    this.workers = workers;
    answers = new NotificationReader(schema, canWriteUnmodeledBack(dialect));
  }

  /**
   * Whether nodes that the model lacks can be written back. They cannot if they may be state, or if
   * a Set must name their module and the read is not JSON_IETF, the only encoding that names it.
   */
  private static boolean canWriteUnmodeledBack(Dialect dialect) {
    Dialect.Reads reads = dialect.reads();
    boolean needsModule = dialect.values() != Dialect.Values.JSON && !dialect.values().leafByLeaf();
    return !reads.bySubscription()
        && reads.type() == GetRequest.DataType.CONFIG
        && (reads.encodings().equals(List.of(Encoding.JSON_IETF)) || !needsModule);
  }

  Dialect dialect() {
    return dialect;
  }

  AbsenceTrust trust() {
    return trust;
  }

  /**
   * Returns one answer for each path.
   *
   * @param calls the paths of each call. If a call for several paths is not conclusive for one of
   *     them, that path is requested again alone.
   */
  CompletableFuture<List<PathAnswer>> ask(List<List<Path>> calls) {
    return ask(new ArrayList<>(calls), new ArrayList<>());
  }

  private CompletableFuture<List<PathAnswer>> ask(List<List<Path>> waiting, List<PathAnswer> done) {
    if (waiting.isEmpty()) {
      return CompletableFuture.completedFuture(done);
    }
    List<List<Path>> next = waiting.subList(0, Math.min(CALLS_AT_ONCE, waiting.size()));
    List<List<Path>> calls = List.copyOf(next);
    next.clear();
    List<CompletableFuture<Result<GetResponse>>> results = calls.stream().map(this::call).toList();
    return CompletableFuture.allOf(results.toArray(new CompletableFuture<?>[0]))
        .thenComposeAsync(
            all -> {
              for (int i = 0; i < calls.size(); i++) {
                for (PathAnswer answer : answers(calls.get(i), results.get(i).join())) {
                  if (calls.get(i).size() > 1 && mayBeDueToOthers(answer)) {
                    waiting.add(List.of(answer.path()));
                  } else {
                    done.add(answer);
                  }
                  if (answer.kind() == PathAnswer.Kind.SHOWN && !answer.path().isRoot()) {
                    trust.noteShown();
                  }
                }
              }
              return ask(waiting, done);
            },
            workers);
  }

  /** One absent path fails a whole Get, and some devices answer only a Get's first path. */
  private boolean mayBeDueToOthers(PathAnswer answer) {
    return answer.kind() != PathAnswer.Kind.SHOWN
        && !(answer.kind() == PathAnswer.Kind.EMPTY && dialect.reads().bySubscription());
  }

  private CompletableFuture<Result<GetResponse>> call(List<Path> paths) {
    return guardedCall(
        connection, dialect, paths.stream().map(path -> DevicePaths.of(dialect, path)).toList());
  }

  /** One Get, or the subscription that stands in for it. */
  static CompletableFuture<Result<GetResponse>> guardedCall(
      DeviceConnection connection, Dialect dialect, List<io.lockstep.api.gnmi.Path> paths) {
    return guardedCall(connection, dialect, dialect.reads().type(), paths);
  }

  static CompletableFuture<Result<GetResponse>> guardedCall(
      DeviceConnection connection,
      Dialect dialect,
      GetRequest.DataType type,
      List<io.lockstep.api.gnmi.Path> paths) {
    return connection
        .guard()
        .run(
            dialect,
            LoginGuard.CallType.READ,
            login -> call(connection, dialect, login, type, paths));
  }

  static CompletableFuture<Result<GetResponse>> call(
      DeviceConnection connection,
      Dialect dialect,
      LoginHeaders login,
      List<io.lockstep.api.gnmi.Path> paths) {
    return call(connection, dialect, login, dialect.reads().type(), paths);
  }

  private static CompletableFuture<Result<GetResponse>> call(
      DeviceConnection connection,
      Dialect dialect,
      LoginHeaders login,
      GetRequest.DataType type,
      List<io.lockstep.api.gnmi.Path> paths) {
    GetRequest.Builder get = GetRequest.newBuilder().setType(type).addAllPath(paths);
    DevicePaths.prefix(dialect).ifPresent(get::setPrefix);
    Duration timeout = dialect.timeouts().get();
    return connection
        .encoding()
        .call(
            dialect.reads().encodings(),
            encoding -> {
              GetRequest request = get.setEncoding(encoding).build();
              return connection.rateLimited(
                  dialect,
                  () ->
                      dialect.reads().bySubscription()
                          ? OnceSubscription.start(connection, login, request, timeout)
                          : UnaryCall.start(
                              connection, login, BoundedMethods.GET, request, timeout));
            });
  }

  private List<PathAnswer> answers(List<Path> paths, Result<GetResponse> result) {
    Status status = statusOf(result);
    GetResponse answer = result.answer();
    if (answer == null || !status.isOk()) {
      checkFinal(status, result);
      boolean notFound = result.fromDevice() && status.getCode() == Status.Code.NOT_FOUND;
      String reason = DeviceErrors.describe(status);
      return paths.stream()
          .map(
              path ->
                  notFound ? PathAnswer.notFound(path) : PathAnswer.failed(path, status, reason))
          .toList();
    }
    List<Notification> notifications = answer.getNotificationList();
    if (notifications.isEmpty()) {
      return paths.stream().map(PathAnswer::notFound).toList();
    }
    Reading reading = answers.read(paths, notifications);
    boolean hasValues =
        notifications.stream()
            .flatMap(each -> each.getUpdateList().stream())
            .anyMatch(update -> !NotificationReader.isBlank(Path.ROOT, WireValues.in(update)));
    return paths.stream().map(path -> PathAnswer.of(path, reading, hasValues)).toList();
  }

  /** Old devices put an error into a field of the answer that is obsolete now. */
  static Status statusOf(Result<GetResponse> result) {
    GetResponse answer = result.answer();
    if (!result.status().isOk()) {
      return result.status();
    }
    return answer == null
        ? Status.INTERNAL.withDescription("the device sent no answer")
        : Status.fromCodeValue(answer.getError().getCode())
            .withDescription(answer.getError().getMessage());
  }

  /** Throws {@link ReadInterrupted} unless a retry would get the same error. */
  private void checkFinal(Status status, Result<GetResponse> result) {
    Status.Code code = status.getCode();
    WriteOutcome verdict = result.verdict();
    if (verdict != null || result.fromDevice()) {
      WriteOutcome outcome = verdict != null ? verdict : dialect.answers().outcome(status);
      // An error inside a response came after a successful login, so a denial there is about
      // rights.
      boolean lacksRights = verdict == null && outcome.kind() == Kind.DENIED;
      if (outcome.kind() != Kind.REFUSED && !lacksRights) {
        throw new ReadInterrupted(status, outcome);
      }
      return;
    }
    if (code == Status.Code.UNAVAILABLE) {
      connection.lose("the connection broke during a read: " + DeviceErrors.description(status));
    }
    if (connection.isOver()) {
      throw new ReadInterrupted(status, new WriteOutcome(Kind.DISCONNECTED, connection.whyOver()));
    }
    if (code == Status.Code.DEADLINE_EXCEEDED) {
      String reason = DeviceErrors.noAnswer("get-timeout", dialect.timeouts().get());
      throw new ReadInterrupted(status, new WriteOutcome(Kind.TIMED_OUT, reason));
    }
  }
}

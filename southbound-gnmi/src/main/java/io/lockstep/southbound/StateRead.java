package io.lockstep.southbound;

import io.grpc.Status;
import io.lockstep.api.gnmi.GetRequest.DataType;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.Reading.Gap;
import io.lockstep.model.gnmi.NotificationReader;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.southbound.UnaryCall.Result;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/**
 * Reads leaves of a device's state, with one call after the other. Not every device takes wildcards
 * or the path of a leaf, so a path that shows nothing is asked for again through an ancestor.
 *
 * @param needAncestor the patterns that only an ancestor's answer has shown on this connection
 * @param onTimeout runs when a call gets no answer in time
 */
record StateRead(
    DeviceConnection connection,
    Dialect dialect,
    Schema schema,
    Set<Path> needAncestor,
    Executor workers,
    Runnable onTimeout) {

  /** Bounds what a connection remembers. Further patterns cost an extra call in each read. */
  private static final int MOST_REMEMBERED = 256;

  /**
   * @param isFinal whether the device itself gave this answer, and would give it again
   */
  private record Answer(Reading reading, boolean isFinal) {
    boolean shows(Path pattern) {
      return !Trees.match(reading.root(), pattern).isEmpty();
    }
  }

  CompletableFuture<Reading> run(List<Path> patterns) {
    CompletableFuture<Reading> all =
        CompletableFuture.completedFuture(
            new Reading(Branch.EMPTY, PathSet.of(patterns), List.of(), List.of()));
    for (Path pattern : patterns) {
      all = all.thenCompose(earlier -> read(pattern).thenApply(next -> joined(earlier, next)));
    }
    return all;
  }

  private CompletableFuture<Reading> read(Path pattern) {
    DataType type =
        schema.require(pattern).isConfig() || dialect.reads().type() == DataType.ALL
            ? dialect.reads().type()
            : DataType.STATE;
    if (needAncestor.contains(pattern)) {
      return throughAncestor(pattern).thenApply(Answer::reading);
    }
    return ask(pattern, pattern, type)
        .thenCompose(
            narrow ->
                narrow.shows(pattern) || !narrow.isFinal
                    ? CompletableFuture.completedFuture(narrow)
                    : throughAncestor(pattern)
                        .thenApply(wide -> wide.shows(pattern) ? wide : narrow))
        .thenApply(Answer::reading);
  }

  /** Asks for all types of data, because the keys of a list count as configuration. */
  private CompletableFuture<Answer> throughAncestor(Path pattern) {
    Path exact = withoutWildcards(pattern);
    return ask(pattern, exact.steps().size() > 1 ? exact.parent() : exact, DataType.ALL)
        .thenApply(
            answer -> {
              if (answer.shows(pattern) && needAncestor.size() < MOST_REMEMBERED) {
                needAncestor.add(pattern);
              }
              return answer;
            });
  }

  private CompletableFuture<Answer> ask(Path pattern, Path path, DataType type) {
    return PathReader.guardedCall(connection, dialect, type, List.of(DevicePaths.of(dialect, path)))
        .thenApplyAsync(result -> answer(pattern, path, result), workers);
  }

  private Answer answer(Path pattern, Path asked, Result<GetResponse> result) {
    Status status = PathReader.statusOf(result);
    GetResponse response = result.answer();
    if (response != null && status.isOk()) {
      return new Answer(
          NotificationReader.withState(schema)
              .read(List.of(withoutWildcards(asked)), response.getNotificationList()),
          true);
    }
    if (result.fromDevice() && status.getCode() == Status.Code.NOT_FOUND) {
      return new Answer(Reading.whole(Branch.EMPTY), true);
    }
    WriteOutcome verdict = result.verdict();
    String reason = verdict != null ? verdict.reason() : DeviceErrors.describe(status);
    if (!result.fromDevice() && status.getCode() == Status.Code.DEADLINE_EXCEEDED) {
      reason = DeviceErrors.noAnswer("get-timeout", dialect.timeouts().get());
      onTimeout.run();
    }
    return new Answer(
        Reading.failed(List.of(pattern), reason),
        verdict == null
            && result.fromDevice()
            && dialect.answers().outcome(status).kind() == WriteOutcome.Kind.REFUSED);
  }

  /** The path up to its first list with a wildcard, which then stands for the whole list. */
  private static Path withoutWildcards(Path path) {
    for (int length = 1; length <= path.steps().size(); length++) {
      if (path.steps().get(length - 1).key().hasWildcard()) {
        return path.prefix(length).entry(Key.NONE);
      }
    }
    return path;
  }

  private static Reading joined(Reading earlier, Reading next) {
    List<Gap> gaps = new ArrayList<>(earlier.gaps());
    gaps.addAll(next.gaps());
    return new Reading(
        (Branch) Trees.merge(earlier.root(), next.root()), earlier.paths(), gaps, List.of());
  }
}

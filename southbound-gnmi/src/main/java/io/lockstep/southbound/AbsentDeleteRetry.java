package io.lockstep.southbound;

import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.model.change.Operation;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Trees;
import io.lockstep.southbound.SetCalls.Answer;
import io.lockstep.southbound.UnaryCall.Result;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Retries a Set on a device that answers NOT_FOUND to a delete of an absent node, which gNMI says
 * it should accept.
 *
 * <p>A read finds the deletes whose nodes seem absent. Since a read can be wrong, each of those
 * deletes is sent alone, where both success and NOT_FOUND mean that the node is gone. Then the rest
 * of the Set is sent again. The steps run one after the other.
 */
final class AbsentDeleteRetry {
  /** Each delete costs up to two calls, so a Set with more stays refused. */
  static final int MAX_DELETES = 256;

  private static final Answer ACCEPTED = new Answer(WriteOutcome.ACCEPTED, Status.Code.OK);
  private static final Set<ByteString> EMPTY_JSON =
      Set.of(ByteString.copyFromUtf8("{}"), ByteString.copyFromUtf8("[]"));

  private final SetCalls calls;
  private final DeviceWrite write;
  private final SetRequest set;
  private final Runnable onDeleted;
  private final Set<Path> left;

  /**
   * @param onDeleted runs when a delete that was sent alone may have changed the device
   */
  AbsentDeleteRetry(SetCalls calls, DeviceWrite write, SetRequest set, Runnable onDeleted) {
    this.calls = calls;
    this.write = write;
    this.set = set;
    this.onDeleted = onDeleted;
    left = new LinkedHashSet<>(set.getDeleteList());
  }

  /** Retries the Set without its deletes of absent nodes, given the first NOT_FOUND answer. */
  CompletableFuture<Answer> sendWithout(Answer notFound) {
    if (SetCalls.operations(set) == 1 && !SetCalls.hasCommit(set)) {
      return deletesHeldEntry()
          ? refuseIfShown(set.getDelete(0), notFound)
          : CompletableFuture.completedFuture(ACCEPTED);
    }
    if (left.size() > MAX_DELETES) {
      return CompletableFuture.completedFuture(notFound);
    }
    return round(List.copyOf(left), this::deleteUnlessShown, notFound)
        .thenCompose(
            answer ->
                answer.isNotFound() && !SetCalls.hasCommit(set)
                    ? round(deletedLeaves(), this::deleteAlone, answer)
                    : CompletableFuture.completedFuture(answer));
  }

  /**
   * A read proves existence only for a list entry, since it also shows the defaults of unset
   * leaves.
   */
  private boolean deletesHeldEntry() {
    Node.Branch held = write.held();
    return held != null
        && write.operations().stream()
            .map(Operation::path)
            .filter(path -> !path.isRoot() && path.last().isEntry())
            .filter(path -> Trees.find(held, path) != null)
            .anyMatch(path -> left.contains(DevicePaths.of(calls.dialect(), path)));
  }

  /** NOT_FOUND may be about something else, such as an object that the entry refers to. */
  private CompletableFuture<Answer> refuseIfShown(Path path, Answer notFound) {
    return PathReader.guardedCall(calls.connection(), calls.dialect(), List.of(path))
        .thenApply(
            read -> {
              GetResponse answer = read.answer();
              return read.status().isOk() && answer != null && showsValue(answer)
                  ? notFound
                  : ACCEPTED;
            })
        .exceptionally(failure -> ACCEPTED);
  }

  /**
   * The deletes of leaves. A read cannot show that a leaf is absent, since it returns the default.
   */
  private List<Path> deletedLeaves() {
    Set<Path> leaves =
        write.operations().stream()
            .filter(each -> each.verb() == Operation.Verb.DELETE)
            .map(Operation::path)
            .filter(path -> path.holdsValue() && !path.last().name().isLeafList())
            .map(path -> DevicePaths.of(calls.dialect(), path))
            .collect(Collectors.toSet());
    return left.stream().filter(leaves::contains).toList();
  }

  /** Runs a step for each path. If that removed any delete, sends the rest of the Set. */
  private CompletableFuture<Answer> round(
      List<Path> paths, Function<Path, CompletableFuture<Answer>> step, Answer notFound) {
    int before = left.size();
    CompletableFuture<Answer> steps = CompletableFuture.completedFuture(ACCEPTED);
    for (Path path : paths) {
      steps = ifAccepted(steps, () -> step.apply(path));
    }
    return ifAccepted(
        steps,
        () -> {
          SetRequest rest = set.toBuilder().clearDelete().addAllDelete(left).build();
          if (left.size() == before) {
            return CompletableFuture.completedFuture(notFound);
          }
          return SetCalls.isEmpty(rest)
              ? CompletableFuture.completedFuture(ACCEPTED)
              : calls.send(rest);
        });
  }

  private static CompletableFuture<Answer> ifAccepted(
      CompletableFuture<Answer> first, Supplier<CompletableFuture<Answer>> next) {
    return first.thenCompose(
        answer ->
            answer.outcome().kind() == Kind.ACCEPTED
                ? next.get()
                : CompletableFuture.completedFuture(answer));
  }

  private CompletableFuture<Answer> deleteUnlessShown(Path path) {
    return PathReader.guardedCall(calls.connection(), calls.dialect(), List.of(path))
        .exceptionally(failure -> new Result<>(Status.fromThrowable(failure), null, false))
        .thenCompose(
            read -> {
              GetResponse answer = read.answer();
              if (read.status().isOk() && answer != null) {
                return showsValue(answer)
                    ? CompletableFuture.completedFuture(ACCEPTED)
                    : deleteAlone(path);
              }
              if (read.fromDevice() && read.status().getCode() == Status.Code.NOT_FOUND) {
                return deleteAlone(path);
              }
              WriteOutcome outcome =
                  read.verdict() != null
                      ? read.verdict()
                      : calls.dialect().answers().outcome(read.status());
              if (outcome.kind() != Kind.REFUSED) {
                String reason =
                    "a delete got NOT_FOUND, and the read to find it failed: " + outcome.reason();
                return CompletableFuture.completedFuture(
                    new Answer(new WriteOutcome(Kind.BUSY, reason), read.status().getCode()));
              }
              // The device cannot be read. In a confirmed commit, keep the delete in the Set: the
              // device's rollback timer would not undo a delete that was sent alone.
              return SetCalls.hasCommit(set)
                  ? CompletableFuture.completedFuture(ACCEPTED)
                  : deleteAlone(path);
            });
  }

  private CompletableFuture<Answer> deleteAlone(Path path) {
    return calls
        .send(SetCalls.emptied(set).toBuilder().addDelete(path).build())
        .thenApply(
            answer -> {
              if (answer.outcome().kind() == Kind.ACCEPTED) {
                onDeleted.run();
              } else if (!answer.isNotFound()) {
                return answer;
              }
              left.remove(path);
              return ACCEPTED;
            });
  }

  private static boolean showsValue(GetResponse answer) {
    return answer.getNotificationList().stream()
        .flatMap(notification -> notification.getUpdateList().stream())
        .anyMatch(update -> !isEmptyJson(update.getVal()));
  }

  private static boolean isEmptyJson(TypedValue value) {
    ByteString json = value.hasJsonVal() ? value.getJsonVal() : value.getJsonIetfVal();
    return json.size() == 2 && EMPTY_JSON.contains(json);
  }
}

package io.lockstep.southbound;

import io.grpc.Status;
import io.lockstep.model.change.Reading.Cause;
import io.lockstep.model.change.Reading.Gap;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.southbound.PathAnswer.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Reads a whole configuration, in one call or in one for each top-level node of the model. */
final class WholeRead {
  private static final String UNPROVEN =
      "the device says that nothing is there, which it may say of any read that fails";

  private static final String TRY_AUTO =
      "; if the dialect is wrong, 'target update --dialect auto' finds the right one";

  private WholeRead() {}

  /** The answer for the root: {@code FAILED} if no part could be read, and else {@code SHOWN}. */
  static CompletableFuture<PathAnswer> run(PathReader reader, Schema schema, Branch expected) {
    List<List<Path>> root = List.of(List.of(Path.ROOT));
    List<List<Path>> nodes =
        schema.root().children().stream()
            .filter(SchemaNode::isConfig)
            .map(node -> List.of(node.path()))
            .toList();
    CompletableFuture<List<PathAnswer>> answers =
        switch (reader.dialect().reads().root()) {
          case WHOLE -> reader.ask(root);
          case TOP_LEVEL -> reader.ask(nodes);
          case ANY -> reader.ask(root).thenCompose(whole -> orByNode(reader, whole.get(0), nodes));
        };
    return answers.thenApply(all -> joined(all, reader.trust(), expected));
  }

  /**
   * Falls back to reading each top-level node. If no node shows anything either, the root's answer
   * is kept, since only that answer can prove that the device is empty.
   */
  private static CompletableFuture<List<PathAnswer>> orByNode(
      PathReader reader, PathAnswer whole, List<List<Path>> nodes) {
    if (!whole.values().children().isEmpty()) {
      return CompletableFuture.completedFuture(List.of(whole));
    }
    return reader
        .ask(nodes)
        .thenApply(
            parts ->
                whole.kind() == Kind.FAILED
                        || parts.stream().anyMatch(part -> !part.values().children().isEmpty())
                    ? parts
                    : List.of(whole));
  }

  private static PathAnswer joined(List<PathAnswer> answers, AbsenceTrust trust, Branch expected) {
    if (answers.stream().noneMatch(answer -> answer.kind() == Kind.SHOWN)) {
      return nothingShown(answers, trust, expected);
    }
    Branch values = Branch.EMPTY;
    List<Gap> gaps = new ArrayList<>();
    for (PathAnswer answer : answers) {
      values = (Branch) Trees.merge(values, answer.values());
      gaps.addAll(answer.gaps());
      if (answer.claimsAbsence()
          && (!trust.isTrusted() || Trees.find(expected, answer.path()) != null)) {
        gaps.add(new Gap(answer.path(), Cause.NOT_FOUND, UNPROVEN));
      }
    }
    return new PathAnswer(Path.ROOT, Kind.SHOWN, values, gaps, Status.OK);
  }

  private static PathAnswer nothingShown(
      List<PathAnswer> answers, AbsenceTrust trust, Branch expected) {
    for (PathAnswer answer : answers) {
      if (answer.kind() == Kind.FAILED) {
        String place = answer.path().isRoot() ? "" : answer.path() + ": ";
        return PathAnswer.failed(
            Path.ROOT,
            answer
                .failure()
                .withDescription(
                    place
                        + DeviceErrors.description(answer.failure())
                        + (isDenial(answer) ? "" : TRY_AUTO)),
            place + answer.gaps().get(0).reason());
      }
    }
    trust.noteAllAbsent();
    // A device that answers leaf by leaf has no other way to say that it is empty.
    boolean empty =
        expected.children().isEmpty()
            && answers.stream()
                .allMatch(answer -> answer.kind() == Kind.EMPTY && answer.path().isRoot());
    List<Gap> gaps =
        empty ? List.of() : List.of(new Gap(Path.ROOT, Cause.NOT_FOUND, UNPROVEN + TRY_AUTO));
    return new PathAnswer(Path.ROOT, Kind.SHOWN, Branch.EMPTY, gaps, Status.OK);
  }

  private static boolean isDenial(PathAnswer answer) {
    return answer.failure().getCode() == Status.Code.PERMISSION_DENIED;
  }
}

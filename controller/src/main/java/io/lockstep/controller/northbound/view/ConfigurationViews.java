package io.lockstep.controller.northbound.view;

import io.lockstep.api.v1.Configuration;
import io.lockstep.api.v1.GetConfigurationRequest;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Claims;
import io.lockstep.model.change.Config;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.List;
import java.util.Objects;

/** A target's configuration as one caller may see it. */
public final class ConfigurationViews {
  private ConfigurationViews() {}

  public static Configuration of(
      Schemas schemas, AuthorizedState access, GetConfigurationRequest request)
      throws BadInput, Refused {
    if (request.hasAtIndex() && request.getApplied()) {
      throw new BadInput("the applied values are known only for the present, not at an index");
    }
    State state = access.state();
    Target target = access.target(request.getTarget());
    Config config =
        request.hasAtIndex()
            ? TargetHistory.at(state, target, request.getAtIndex())
            : request.getApplied() ? target.applied() : target.committed();
    Schema schema = schemas.of(state, target);
    Node.Branch root = access.permissions(target).tree(config.root());
    Configuration.Builder answer =
        Configuration.newBuilder()
            .setTarget(target.name())
            .setCommittedIndex(target.committedIndex())
            .setCommittedTerm(target.stored().getCommittedTerm())
            .setAppliedIndex(target.stored().getAppliedIndex())
            .setAppliedTerm(target.stored().getAppliedTerm());
    for (Path pattern : patterns(schema, target, request.getPath())) {
      for (Path path : Trees.match(root, pattern)) {
        Node node = Objects.requireNonNull(Trees.find(root, path));
        answer.addMatches(
            Configuration.Match.newBuilder()
                .setPath(TextPaths.format(schema, path))
                .setValue(JsonWriter.ietf(path, node)));
        if (request.getWriters()) {
          Trees.forEachTip(
              path,
              node,
              (tip, value) -> answer.addWriters(writer(state, schema, config, tip, value)));
        }
      }
    }
    return answer.build();
  }

  private static List<Path> patterns(Schema schema, Target target, String text) throws BadInput {
    try {
      return text.isEmpty()
          ? List.of(Path.ROOT)
          : PathResolver.read(schema, PathResolver.NO_PREFIX, TextPaths.parse(text));
    } catch (BadInput bad) {
      throw bad.in(target.name());
    }
  }

  private static Configuration.Writer.Builder writer(
      State state, Schema schema, Config config, Path path, Node node) {
    long writer = node instanceof Node.Leaf leaf ? leaf.writer() : ((Node.Branch) node).writer();
    Transaction transaction = state.transaction(Math.abs(writer));
    List<String> owners = config.ownership().owners(path);
    Node claim = Trees.find(config.ownership().claims(owners.stream().limit(1).toList()), path);
    return Configuration.Writer.newBuilder()
        .addAllOwners(owners)
        .setOverridden(claim != null && !Claims.holds(claim, Trees.find(config.root(), path)))
        .setPath(TextPaths.format(schema, path))
        .setValue(JsonWriter.ietf(path, node))
        .setTransaction(Math.abs(writer))
        .setImported(writer < 0)
        .setUser(transaction == null ? "" : transaction.stored().getUser());
  }
}

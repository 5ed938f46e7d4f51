package io.lockstep.cli.cluster;

import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Table;
import io.lockstep.cli.terminal.Terminal;
import java.util.List;

/** Formats the cluster's status as text and as JSON. */
final class StatusOutput {
  private StatusOutput() {}

  static Json json(ClusterStatus status) {
    return Json.object()
        .optional("leader", status.getLeader())
        .put("nodes", Json.array(status.getNodesList(), StatusOutput::json))
        .optional("clusterId", status.getClusterId())
        .put("answeredBy", status.getNode())
        .put("engine", status.getEngine())
        .put("format", Math.max(1, status.getFormat()))
        .put("paused", status.getPaused())
        .put("lastTransaction", status.getLastTransaction())
        .put("unfinished", status.getUnfinished());
  }

  static void print(Terminal terminal, ClusterStatus status) {
    Table table = new Table("NODE", "ROLE", "LIVE", "TARGETS", "ADDRESS", "LOG ADDRESS");
    for (ClusterStatus.Node node : status.getNodesList()) {
      table.row(
          List.of(
              Span.plain(node.getId()),
              Span.plain(
                  node.getId().equals(status.getLeader())
                      ? "leader"
                      : node.getLive() ? "follower" : "-"),
              node.getLive() ? new Span(Style.GREEN, "yes") : new Span(Style.RED, "no"),
              Span.plain(Integer.toString(node.getTargets())),
              Span.plain(Phrases.orDash(node.getAddress())),
              Span.plain(Phrases.orDash(node.getLogAddress()))));
    }
    table.print(terminal);
    terminal.print(
        "%s, %d unfinished. Engine %s, format %d, as seen by %s."
            .formatted(
                Phrases.count(status.getLastTransaction(), "transaction"),
                status.getUnfinished(),
                status.getEngine(),
                Math.max(1, status.getFormat()),
                status.getNode()));
    int latest =
        status.getNodesList().stream().mapToInt(ClusterStatus.Node::getFormat).max().orElse(0);
    List<String> older =
        status.getNodesList().stream()
            .filter(node -> node.getFormat() < latest)
            .map(ClusterStatus.Node::getId)
            .toList();
    if (latest > status.getFormat() && !older.isEmpty()) {
      terminal.print(
          new Span(
              Style.YELLOW,
              "Format %d waits for %s to run a release that reads it."
                  .formatted(latest, String.join(", ", older))));
    }
    if (status.getLeader().isEmpty()) {
      terminal.print(
          new Span(
              Style.RED,
              "There is no leader: nothing can change until a majority of the nodes reach each other."));
    }
    if (status.getPaused()) {
      terminal.print(
          new Span(
              Style.YELLOW,
              "Paused since its restore: look at 'lockstep drift', then run 'lockstep cluster resume'."));
    }
  }

  private static Json json(ClusterStatus.Node node) {
    return Json.object()
        .put("id", node.getId())
        .optional("address", node.getAddress())
        .put("live", node.getLive())
        .optional("logAddress", node.getLogAddress())
        .put("targets", node.getTargets())
        .optional("format", node.getFormat());
  }
}

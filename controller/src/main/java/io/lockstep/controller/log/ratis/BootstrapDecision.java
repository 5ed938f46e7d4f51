package io.lockstep.controller.log.ratis;

import io.lockstep.api.log.Greeting;
import io.lockstep.controller.log.LogFailure;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Decides from the other nodes' greetings whether this node founds a cluster, waits, or must stop.
 *
 * @param self this node's own greeting
 * @param asked how many other nodes were asked
 * @param answers the greetings received, by the id of the node that was asked
 */
record BootstrapDecision(Greeting self, int asked, SortedMap<String, Greeting> answers) {
  /**
   * For a node that is in no cluster yet: the members to found a cluster with, or none if it must
   * wait. Every founder must answer, because a majority with empty disks cannot know whether the
   * others already hold a log.
   */
  SortedSet<String> founders() throws LogFailure {
    Optional<Greeting> running =
        answers.values().stream()
            .filter(answer -> !answer.getCluster().isEmpty())
            .max(Comparator.comparingLong(Greeting::getMembersIndex));
    if (running.isPresent()) {
      return foundersOf(running.get());
    }
    SortedSet<String> founders = new TreeSet<>(Set.of(self.getMember()));
    for (Map.Entry<String, Greeting> answer : answers.entrySet()) {
      if (self.getExpectedCount() > 0 && answer.getValue().getExpectedCount() > 0) {
        requireAgreement(answer.getKey(), answer.getValue());
        founders.add(answer.getValue().getMember());
      }
    }
    return founders.size() == self.getExpectedCount() ? founders : new TreeSet<>();
  }

  /**
   * For a node that is in a cluster: throws if it was removed, or if most nodes are in another
   * cluster.
   */
  void requireMembership() throws LogFailure {
    List<String> inOtherCluster = new ArrayList<>();
    for (Map.Entry<String, Greeting> answer : answers.entrySet()) {
      Greeting other = answer.getValue();
      if (!other.getCluster().equals(self.getCluster())) {
        if (!other.getCluster().isEmpty()) {
          inOtherCluster.add(answer.getKey());
        }
      } else if (other.getMembersIndex() > self.getMembersIndex()
          // A node that has only just entered the cluster knows no members yet.
          && other.getMembersCount() > 0
          && self.getMembersList().contains(self.getMember())
          && !other.getMembersList().contains(self.getMember())) {
        throw removed();
      }
    }
    if (inOtherCluster.size() * 2 > asked + 1) {
      throw new LogFailure(
          ("the data folder is of another cluster than that of %s. Check --data and --peers; to"
                  + " join their cluster, start on an empty folder with --join")
              .formatted(String.join(" and ", inOtherCluster)));
    }
  }

  /** Whether a cluster runs on any of the nodes that answered. */
  boolean seesRunningCluster() {
    return answers.values().stream().anyMatch(answer -> !answer.getCluster().isEmpty());
  }

  static LogFailure removed() {
    return new LogFailure(
        "it was removed from the cluster. To bring it back, start it on an empty folder with"
            + " --join, and run 'lockstep cluster add'");
  }

  private SortedSet<String> foundersOf(Greeting running) throws LogFailure {
    String node = MemberIdentity.nodeOf(self.getMember());
    for (Greeting answer : answers.values()) {
      if (answer.getFoundersList().contains(self.getMember())) {
        return new TreeSet<>(answer.getFoundersList());
      }
    }
    if (!self.getOrigin().isEmpty()) {
      throw new LogFailure(
          ("the data folder was restored from a backup, and node %s runs a cluster that was not."
                  + " Restore the backup into a new folder on every node of --peers")
              .formatted(MemberIdentity.nodeOf(running.getMember())));
    }
    if (running.getMembersList().stream().map(MemberIdentity::nodeOf).anyMatch(node::equals)) {
      throw new LogFailure(
          ("the data folder is new, and the cluster knows node %1$s with another. Check --data. If"
                  + " that folder is lost, run 'lockstep cluster remove %1$s', start this node"
                  + " again, and run 'lockstep cluster add'")
              .formatted(node));
    }
    return new TreeSet<>();
  }

  private void requireAgreement(String node, Greeting other) throws LogFailure {
    if (!MemberIdentity.nodeOf(other.getMember()).equals(node)) {
      throw new LogFailure(
          "--peers has node %s where node %s answers"
              .formatted(node, MemberIdentity.nodeOf(other.getMember())));
    }
    if (!other.getExpectedList().equals(self.getExpectedList())) {
      throw new LogFailure(
          "--peers names %s here, and %s on node %s; give all nodes the same"
              .formatted(self.getExpectedList(), other.getExpectedList(), node));
    }
    if (!other.getOrigin().equals(self.getOrigin())) {
      throw new LogFailure(
          ("this node and node %s do not start from the same backup. Run 'lockstep cluster"
                  + " restore' with the same file, into a new folder, on every node of --peers")
              .formatted(node));
    }
  }
}

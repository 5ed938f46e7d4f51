package io.lockstep.controller.log.ratis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.log.Greeting;
import io.lockstep.controller.log.LogFailure;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Who may found a cluster, enter one, and stay in it. */
class BootstrapDecisionTest {
  private static final List<String> FOUNDERS = List.of("n1@a", "n2@b", "n3@c");

  @Test
  void foundingTakesEveryFounder() throws LogFailure {
    assertThat(roll(fresh("n1@a"), fresh("n2@b")).founders()).isEmpty();
    assertThat(roll(fresh("n1@a"), fresh("n2@b"), fresh("n3@c").clearExpected()).founders())
        .isEmpty();
    assertThat(roll(fresh("n1@a"), fresh("n2@b"), fresh("n3@c")).founders())
        .containsExactlyElementsOf(FOUNDERS);
    assertThat(roll(fresh("n1@a"), running("n2@b", "ours")).founders())
        .containsExactlyElementsOf(FOUNDERS);
    assertThatThrownBy(roll(fresh("n1@a"), fresh("n2@b").addExpected("n4"))::founders)
        .hasMessageContaining("give all nodes the same");
  }

  @Test
  void aNewDiskWaitsToBeAddedOnceTheOldOneIsRemoved() throws LogFailure {
    Greeting.Builder behind = running("n2@b", "ours");
    assertThatThrownBy(roll(fresh("n1@new"), behind)::founders)
        .hasMessageContaining("cluster remove n1");
    assertThat(roll(fresh("n1@new"), behind, withoutN1("n3@c")).founders()).isEmpty();
    assertThatThrownBy(roll(fresh("n1@new").setOrigin("backup"), withoutN1("n3@c"))::founders)
        .hasMessageContaining("was restored");
  }

  @Test
  void onlyAMajorityOfStrangersOrALaterListOfMembersStopsANode() throws LogFailure {
    Greeting.Builder self = running("n1@a", "ours");
    roll(self, running("n2@x", "theirs"), fresh("n3@y")).requireMembership();
    assertThatThrownBy(
            roll(self, running("n2@x", "theirs"), running("n3@y", "theirs"))::requireMembership)
        .hasMessageContaining("another cluster");
    roll(self, withoutN1("n2@b").clearMembers()).requireMembership();
    roll(self, withoutN1("n2@b").setMembersIndex(1)).requireMembership();
    assertThatThrownBy(roll(self, withoutN1("n2@b"))::requireMembership)
        .hasMessageContaining("was removed");
  }

  private static Greeting.Builder fresh(String member) {
    return Greeting.newBuilder().setMember(member).addAllExpected(List.of("n1", "n2", "n3"));
  }

  private static Greeting.Builder running(String member, String cluster) {
    return fresh(member)
        .setCluster(cluster)
        .addAllFounders(FOUNDERS)
        .addAllMembers(FOUNDERS)
        .setMembersIndex(5);
  }

  private static Greeting.Builder withoutN1(String member) {
    return running(member, "ours")
        .clearMembers()
        .addAllMembers(FOUNDERS.subList(1, 3))
        .setMembersIndex(9);
  }

  private static BootstrapDecision roll(Greeting.Builder self, Greeting.Builder... others) {
    SortedMap<String, Greeting> answers = new TreeMap<>();
    Stream.of(others)
        .forEach(other -> answers.put(MemberIdentity.nodeOf(other.getMember()), other.build()));
    return new BootstrapDecision(self.build(), 2, answers);
  }
}

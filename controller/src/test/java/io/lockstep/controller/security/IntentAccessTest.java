package io.lockstep.controller.security;

import static io.lockstep.controller.Intents.intent;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.grpc.Status;
import io.lockstep.api.v1.Intent;
import io.lockstep.api.v1.OwnershipChange;
import io.lockstep.api.v1.RestoreRequest;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.Intents;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.Role;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What callers with limited grants can do with intents, and see of them. */
class IntentAccessTest extends SecuredNode {
  private static final List<String> BOTH = List.of("leaf", "spine");
  private static final String VLAN = "/vlans/vlan[id=10]/name";
  private static final String MOTD = "/system/motd";
  private static final String PASSWORD = "/system/users/user[name=ops]/password";

  private Intents all;

  @Override
  protected void prepare(SecurityOptions options) {
    keys.add("vlans", TestCredentials.on(Role.WRITER, "leaf", "/vlans"));
    keys.add("leaves", TestCredentials.on(Role.WRITER, "leaf"));
    keys.add("onlooker", TestCredentials.on(Role.WRITER, "leaf"), Grant.everywhere(Role.READER));
  }

  @BeforeEach
  void addTargets() throws IOException {
    add("leaf", "ams");
    add("spine", "fra");
    all = new Intents(root);
  }

  @Test
  void aUserLimitedToPathsChangesOnlyIntentsThatLieWithinThem() {
    Intents vlans = new Intents(as("vlans"));
    Transaction own = vlans.apply(intent("own", "leaf", VLAN + "=users"));
    assertThat(own.getStatus()).isEqualTo(TransactionStatus.APPLIED);
    assertThat(denied(() -> vlans.apply(intent("own", "leaf", MOTD + "=hi")))).contains("/vlans");
    assertThat(as("vlans").rollback(own.getIndex()).getStatus())
        .isEqualTo(TransactionStatus.APPLIED);

    // This apply changes no value, so only its ownership lies outside the grant.
    long before = root.change("leaf", MOTD + "=hi", VLAN + "=users").getIndex();
    long wide = all.apply(intent("wide", "leaf", MOTD + "=hi", VLAN + "=users")).getIndex();
    assertThat(denied(() -> vlans.apply(intent("wide", "leaf", VLAN + "=users"))))
        .doesNotContain(MOTD);
    denied(() -> vlans.remove("wide"));
    denied(() -> as("vlans").rollback(wide));
    denied(
        () ->
            as("vlans")
                .transactions()
                .restore(RestoreRequest.newBuilder().setIndex(before).build()));
    assertThat(all.show("wide").getLeafCount()).isEqualTo(2);

    assertThat(vlans.show("wide").getTargets(0).getLeavesList())
        .extracting(Intent.Leaf::getPath)
        .containsExactly(VLAN);
    assertThat(as("vlans").transaction(wide).getProposals(0).getOwnershipList())
        .extracting(OwnershipChange::getPath)
        .containsExactly(VLAN);
    assertThat(as("vlans").change("leaf", VLAN + "=mine").getFailure().getMessage())
        .contains("intent 'wide' owns it");
    as("vlans").with("lockstep-force", "true").set("leaf", VLAN + "=mine");
    assertThat(vlans.list()).extracting(Intent::getOverriddenCount).containsExactly(1);
  }

  @Test
  void aUserLimitedToTargetsNeitherSeesNorReleasesTheOthers() {
    all.apply(intent("base", BOTH, MOTD + "=hi"), intent("core", "spine", VLAN + "=core"));
    Intents leaves = new Intents(as("leaves"));
    assertThat(leaves.list())
        .extracting(Intent::getName, Intent::getTargetCount)
        .containsExactly(tuple("base", 1));
    refused(Status.Code.NOT_FOUND, () -> leaves.show("core"));
    denied(() -> leaves.apply(intent("base", BOTH, MOTD + "=hi")));

    leaves.apply(Intents.request(intent("base", "leaf", MOTD + "=mine")).setPrune(true));
    leaves.remove("base");
    assertThat(all.show("base").getTargetsList())
        .extracting(Intent.OnTarget::getTarget)
        .containsExactly("spine");
  }

  @Test
  void aReaderCanNeitherSeeNorTryAnIntentsSecret() {
    root.change("spine", PASSWORD + "=earlier");
    all.apply(intent("users", "spine", PASSWORD + "=right"));
    Intents onlooker = new Intents(as("onlooker"));
    assertThat(onlooker.show("users").toString())
        .contains("********")
        .doesNotContain("right", "earlier");
    assertThat(denied(() -> onlooker.apply(intent("users", "spine", PASSWORD + "=right"))))
        .isEqualTo(denied(() -> onlooker.apply(intent("users", "spine", PASSWORD + "=wrong"))));
  }
}

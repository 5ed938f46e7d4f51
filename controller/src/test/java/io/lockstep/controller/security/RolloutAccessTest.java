package io.lockstep.controller.security;

import static io.lockstep.controller.RolloutClient.check;
import static io.lockstep.controller.RolloutClient.oneByOne;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.util.Durations;
import io.grpc.Status.Code;
import io.lockstep.api.v1.Check;
import io.lockstep.api.v1.ListRolloutsRequest;
import io.lockstep.api.v1.ReadEventsRequest;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.controller.RolloutClient;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.simulator.Device;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What callers with limited grants can do with rollouts, and see of them. */
class RolloutAccessTest extends SecuredNode {
  private static final String ETH1 = "/interfaces/interface[name=eth1]";
  private static final String MOTD = "/system/motd=hello";

  private Device spine;

  @Override
  protected void prepare(SecurityOptions options) {
    keys.add("reader", Grant.everywhere(Role.READER));
    keys.add("leaves", TestCredentials.on(Role.WRITER, "leaf"));
    keys.add("system", TestCredentials.on(Role.WRITER, "*", "/system"));
    keys.add("vlans", TestCredentials.on(Role.WRITER, "*", "/vlans"));
  }

  @BeforeEach
  void addTargets() throws IOException {
    add("leaf", "ams");
    spine = add("spine", "fra");
    root.change("*", ETH1 + "/enabled=true", ETH1 + "/vlan=7", "/vlans/vlan[id=7]/name=seven");
  }

  private RolloutClient by(String user) {
    return new RolloutClient(as(user));
  }

  private static Check.Builder portStaysUp() {
    return check("up", ETH1 + "/oper-status").setStays("up");
  }

  @Test
  void aStartNeedsTheRightToWriteTheChangeAndToReadItsChecks() {
    assertThat(denied(() -> by("vlans").start(oneByOne("*", MOTD)))).contains("/vlans");
    assertThat(denied(() -> by("leaves").start(oneByOne("spine", MOTD)))).contains("spine");
    assertThat(denied(() -> by("system").start(oneByOne("*", MOTD), portStaysUp())))
        .contains("which a check watches");
    refused(
        Code.NOT_FOUND,
        () -> by("leaves").start(oneByOne("*", MOTD), portStaysUp().putLabels("site", "fra")));
    RolloutClient unchecked = new RolloutClient(as("leaves").with("lockstep-unchecked", "true"));
    assertThat(denied(() -> unchecked.start(oneByOne("*", MOTD)))).contains("--unchecked");

    Rollout done =
        by("leaves").awaitStop(by("leaves").start(oneByOne("*", MOTD), portStaysUp()).getId());

    assertThat(done.getStatus()).isEqualTo(Rollout.Status.DONE);
    assertThat(root.transaction(done.getWaves(0).getTransaction()).getUser()).isEqualTo("leaves");
    assertThat(spine.value("/system/motd")).isEmpty();
  }

  @Test
  void theRefusalOfAnInvalidChangeNamesNothingThatItsUserMayNotRead() {
    StartRolloutRequest.Builder request = oneByOne("*", "delete /vlans/vlan[id=7]");

    assertThat(refused(Code.INVALID_ARGUMENT, () -> by("root").start(request))).contains("eth1");
    assertThat(refused(Code.INVALID_ARGUMENT, () -> by("vlans").start(request)))
        .doesNotContain("eth1");
    request.getChangeBuilder().getOptionsBuilder().setDryRun(true);
    assertThat(refused(Code.INVALID_ARGUMENT, () -> by("vlans").start(request)))
        .doesNotContain("eth1");
  }

  @Test
  void whoeverMayWriteAllOfARolloutMayControlIt() {
    StartRolloutRequest.Builder request = oneByOne("*", MOTD);
    request.getOptionsBuilder().setSoak(Durations.fromHours(1));
    long id = by("root").start(request).getId();

    for (String user : Set.of("reader", "leaves", "vlans")) {
      denied(() -> by(user).pause(id));
      denied(() -> by(user).resume(id));
      denied(() -> by(user).abort(id));
    }
    assertThat(by("system").pause(id).getFailure().getMessage()).endsWith("by system");
    by("system").abort(id);

    assertThat(by("reader").awaitEnd(id).getStatus()).isEqualTo(Rollout.Status.UNDONE);
  }

  @Test
  void aReaderSeesOnlyTheTargetsAndValuesOfTheirGrants() {
    StartRolloutRequest.Builder request = oneByOne("leaf", MOTD);
    request.getChangeBuilder().mergeFrom(oneByOne("spine", ETH1 + "/enabled=false").getChange());
    long id = by("root").start(request, portStaysUp()).getId();
    long other = by("root").start(oneByOne("spine", "/system/domain=x")).getId();
    by("root").awaitEnd(other);

    assertThat(by("reader").awaitEnd(id).getFailure().getAfter()).isEqualTo("\"down\"");
    assertThat(by("leaves").get(id).toString()).contains("leaf").doesNotContain("spine", "down");
    Rollout withoutValues = by("system").get(id);
    assertThat(withoutValues.getFailure())
        .extracting(RolloutFailure::getTarget, RolloutFailure::getPath, RolloutFailure::getBefore)
        .containsExactly("spine", "", "");
    assertThat(withoutValues.toString()).doesNotContain("down");
    denied(() -> by("leaves").get(other));
    assertThat(by("leaves").list(ListRolloutsRequest.newBuilder()))
        .extracting(Rollout::getId)
        .contains(id)
        .doesNotContain(other);
    Set<Long> inEvents = new HashSet<>();
    as("leaves")
        .events()
        .readEvents(ReadEventsRequest.getDefaultInstance())
        .forEachRemaining(event -> inEvents.add(event.getRollout().getId()));
    assertThat(inEvents).contains(id).doesNotContain(other);
  }
}

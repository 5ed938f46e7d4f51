package io.lockstep.controller.security;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import io.grpc.Status;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.api.v1.AcknowledgeRequest;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.GetConfigurationRequest;
import io.lockstep.api.v1.ListProposalsRequest;
import io.lockstep.api.v1.ListTransactionsRequest;
import io.lockstep.api.v1.ReadEventsRequest;
import io.lockstep.api.v1.RemoveConsumerRequest;
import io.lockstep.api.v1.RemoveTargetRequest;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.UpdateTargetRequest;
import io.lockstep.api.v1.WatchTransactionsRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.security.authorization.ErrorRedactor;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.controller.security.authorization.TargetPermissions;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Refusal;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What callers with limited grants are shown, on every way in. */
class ReadingTest extends SecuredNode {
  private static final String PASSWORD = "/system/users/user[name=ops]/password";
  private static final String ETH1 = "/interfaces/interface[name=eth1]";

  private Device leaf;
  private long both;

  @Override
  protected void prepare(SecurityOptions options) {
    keys.add("reader", Grant.everywhere(Role.READER));
    keys.add("ams", new Grant(Role.READER, List.of(), Map.of("site", "ams"), List.of()));
    keys.add("ports", TestCredentials.on(Role.READER, "leaf*", ETH1));
    keys.add(
        "helpdesk",
        Grant.everywhere(Role.READER),
        TestCredentials.on(Role.WRITER, "*", "/system/users/user[name=guest]"));
  }

  @BeforeEach
  void configure() throws IOException {
    leaf = add("leaf", "ams");
    add("spine", "fra");
    both =
        root.change(
                "*",
                PASSWORD + "=hunter2",
                "/system/hostname=gamma",
                ETH1 + "/mtu=1500",
                "/interfaces/interface[name=eth2]/mtu=9000")
            .getIndex();
  }

  @Test
  void aSecretIsMaskedForAReaderWhereverItShows() throws InterruptedException {
    leaf.change(PASSWORD, "hunter3");
    Api reader = as("reader");
    var configuration = GetConfigurationRequest.newBuilder().setTarget("leaf").setWriters(true);

    assertThat(
            List.of(
                reader.get("leaf", "/"),
                reader.get("leaf", "/.../password"),
                reader.configurations().getConfiguration(configuration.build()).toString(),
                reader
                    .configurations()
                    .getConfiguration(configuration.setAtIndex(both).build())
                    .toString(),
                reader.transaction(both).toString(),
                reader.targets().checkDrift(CheckDriftRequest.getDefaultInstance()).toString(),
                new Subscription(reader, SubscriptionList.Mode.ONCE, "leaf", "/system")
                    .until("sync"),
                // State and configuration in one request are all fetched from the device.
                reader
                    .gnmi()
                    .get(Api.getOf("leaf", "/system").addPath(Api.path("/system/uptime")).build())
                    .toString(),
                reader
                    .gnmi()
                    .get(
                        Api.getOf("leaf", PASSWORD)
                            .addPath(Api.path("/system/uptime"))
                            .setEncoding(Encoding.PROTO)
                            .build())
                    .toString()))
        .allSatisfy(
            answer -> assertThat(answer).contains(TargetPermissions.MASK).doesNotContain("hunter"));
    assertThat(root.get("leaf", PASSWORD)).isEqualTo("\"hunter2\"");
  }

  @Test
  void aWriterReadsOnlyTheSecretsThatTheyMayChange() {
    as("helpdesk").set("leaf", "/system/users/user[name=guest]/password=welcome");

    assertThat(as("helpdesk").get("leaf", "/system"))
        .contains("welcome", TargetPermissions.MASK)
        .doesNotContain("hunter");
  }

  @Test
  void otherTargetsAreNeitherListedNorToldFromThoseThatDoNotExist() {
    Api ams = as("ams");

    assertThat(ams.allTargets())
        .extracting(target -> target.getSpec().getName())
        .containsExactly("leaf");
    assertThat(ams.gnmi().get(Api.getOf("*", "/").build()).toString())
        .contains("leaf")
        .doesNotContain("spine");
    assertThat(denied(() -> ams.get("spine", "/")).replace("spine", "nothing"))
        .isEqualTo(denied(() -> ams.get("nothing", "/")));
    denied(() -> ams.target("spine"));
    denied(
        () ->
            ams.configurations()
                .getConfiguration(GetConfigurationRequest.newBuilder().setTarget("spine").build()));
    denied(
        () ->
            ams.transactions()
                .listProposals(ListProposalsRequest.newBuilder().setTarget("spine").build()));
    denied(
        () -> ams.targets().checkDrift(CheckDriftRequest.newBuilder().addTargets("spine").build()));
    denied(() -> ams.gnmi().get(Api.getOf("spine", "/system/uptime").build()));
  }

  @Test
  void transactionsWatchesAndEventsTellOnlyOfVisibleTargets() {
    Api ams = as("ams");
    long hidden = root.set("spine", "/system/hostname=delta");
    var watch = WatchTransactionsRequest.newBuilder();

    denied(() -> ams.transaction(hidden));
    denied(() -> ams.transactions().watchTransactions(watch.setIndex(hidden).build()).next());
    List<Event> events =
        ImmutableList.copyOf(ams.events().readEvents(ReadEventsRequest.getDefaultInstance()));
    assertThat(events)
        .extracting(event -> event.getTransaction().getIndex())
        .contains(both)
        .doesNotContain(hidden);
    assertThat(
            List.of(
                events,
                ams.transaction(both),
                ams.transactions().listTransactions(ListTransactionsRequest.getDefaultInstance()),
                ams.transactions().watchTransactions(watch.setIndex(both).build()).next()))
        .allSatisfy(
            answer -> assertThat(answer.toString()).contains("leaf").doesNotContain("spine"));
  }

  @Test
  void aPathLimitHoldsForWildcardsDiffsAndDrift() throws InterruptedException {
    leaf.change(ETH1 + "/mtu", "1400");
    leaf.change("/system/hostname", "epsilon");
    Api ports = as("ports");
    Subscription changes = new Subscription(ports, SubscriptionList.Mode.STREAM, "leaf", "/");
    String first = changes.until("sync");
    String drift = ports.targets().checkDrift(CheckDriftRequest.getDefaultInstance()).toString();
    root.set("leaf", "/interfaces/interface[name=eth2]/mtu=8000", "delete /system/hostname");
    root.set("leaf", ETH1 + "/mtu=1600");

    assertThat(
            List.of(
                ports.get("leaf", "/"),
                ports.gnmi().get(Api.getOf("leaf", "/.../mtu").build()).toString(),
                ports.transaction(both).toString(),
                drift,
                first,
                changes.until("1600")))
        .allSatisfy(
            answer ->
                assertThat(answer).contains("eth1").doesNotContain("eth2", "hostname", "ops"));
    refused(Status.Code.NOT_FOUND, () -> ports.get("leaf", PASSWORD));
  }

  @Test
  void stateIsRelayedOnlyWithinTheGrantAndTheModel() throws InterruptedException {
    Api ports = as("ports");
    var once = SubscriptionList.Mode.ONCE;
    GetRequest.Builder command =
        Api.getOf("leaf", "cli:/show running-config").setType(GetRequest.DataType.STATE);

    assertThat(ports.get("leaf", ETH1 + "/oper-status")).isNotEmpty();
    assertThat(new Subscription(ports, once, "leaf", ETH1 + "/oper-status").until("sync"))
        .contains("oper-status", "sync");
    denied(() -> ports.get("leaf", "/interfaces/interface/oper-status"));
    assertThat(new Subscription(ports, once, "leaf", "/system/uptime").until("sync"))
        .isEqualTo("end PERMISSION_DENIED\n");
    assertThat(refused(Status.Code.UNIMPLEMENTED, () -> as("reader").gnmi().get(command.build())))
        .contains("is not served");
  }

  @Test
  void aFailureQuotesNothingThatItsReaderCannotRead() {
    leaf.refuse(Refusal.ALWAYS.saying("hunter4 is too short").onlyTimes(1));
    long secret = root.change("leaf", PASSWORD + "=hunter4").getIndex();
    leaf.refuse(Refusal.ALWAYS.saying("no such speed").onlyTimes(1));
    long plain = root.change("leaf", ETH1 + "/mtu=1501").getIndex();
    long invalid =
        root.change("*", ETH1 + "/vlan=7", "/interfaces/interface[name=eth2]/vlan=8").getIndex();

    assertThat(root.transaction(secret).getFailure().getMessage()).contains("hunter4");
    assertThat(as("reader").transaction(secret).toString())
        .contains(ErrorRedactor.WITHHELD)
        .doesNotContain("hunter");
    assertThat(as("reader").transaction(plain).getFailure().getMessage()).contains("no such speed");
    assertThat(as("reader").transaction(invalid).getFailure())
        .isEqualTo(root.transaction(invalid).getFailure());
    assertThat(as("ports").transaction(invalid).toString())
        .contains("leaf: " + ETH1 + "/vlan")
        .doesNotContain("eth2", "spine");
  }

  @Test
  void aSubscriptionEndsWhenItsTargetLosesTheLabel() throws InterruptedException {
    Subscription changes =
        new Subscription(as("ams"), SubscriptionList.Mode.STREAM, "leaf", "/system/hostname");
    changes.until("sync");
    TargetSpec.Builder moved = root.target("leaf").getSpec().toBuilder().putLabels("site", "fra");
    root.targets().updateTarget(UpdateTargetRequest.newBuilder().setTarget(moved).build());
    root.set("leaf", "/system/hostname=zeta");

    assertThat(changes.until("zeta")).isEqualTo("end PERMISSION_DENIED\n");
  }

  @Test
  void aNewTargetDoesNotRevealThePastOfItsName() throws IOException {
    long past = root.set("spine", "/system/hostname=delta");
    root.targets().removeTarget(RemoveTargetRequest.newBuilder().setName("spine").build());
    add("spine", "ams");

    assertThat(as("ams").allTargets()).hasSize(2);
    denied(() -> as("ams").transaction(past));
    assertThat(as("reader").transaction(both).toString()).doesNotContain("hunter");
  }

  @Test
  void eachUserHasConsumersOfTheirOwn() {
    var acknowledge = AcknowledgeRequest.newBuilder().setConsumer("audit").setSequence(2);
    ReadEventsRequest read = ReadEventsRequest.newBuilder().setConsumer("audit").build();
    as("reader").events().acknowledge(acknowledge.build());

    assertThat(as("reader").events().readEvents(read).next().getSequence()).isEqualTo(3);
    assertThat(root.events().readEvents(read).next().getSequence()).isEqualTo(1);
    refused(
        Status.Code.INVALID_ARGUMENT,
        () -> as("ams").events().acknowledge(acknowledge.setConsumer("reader/audit").build()));
    root.events()
        .removeConsumer(RemoveConsumerRequest.newBuilder().setConsumer("reader/audit").build());
    assertThat(as("reader").events().readEvents(read).next().getSequence()).isEqualTo(1);
  }
}

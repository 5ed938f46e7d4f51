package io.lockstep.controller.security;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.log.Command;
import io.lockstep.api.v1.AddModelRequest;
import io.lockstep.api.v1.CancelRequest;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.ConfirmRequest;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.ImportTargetRequest;
import io.lockstep.api.v1.MigrateTargetsRequest;
import io.lockstep.api.v1.RemoveModelRequest;
import io.lockstep.api.v1.RemoveTargetRequest;
import io.lockstep.api.v1.RestoreRequest;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.UpdateTargetRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.Caller;
import io.lockstep.controller.security.authorization.CommandAuthorizer;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.GrantSet;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.model.Lab;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What callers with limited grants can change. */
class WritingTest extends SecuredNode {
  private static final String ETH1 = "/interfaces/interface[name=eth1]";
  private static final String UPLINK =
      """
      module uplink {
        namespace "urn:uplink"; prefix u;
        extension secret;
        container wan { choice kind { container dhcp { leaf id { type string; } } leaf static { type string; } } }
        list community { key word; leaf word { type string; u:secret; } leaf view { type string; } }
      }
      """;

  private Device leaf;

  @Override
  protected void prepare(SecurityOptions options) {
    keys.add("vlans", TestCredentials.on(Role.WRITER, "leaf", "/vlans"));
    keys.add("labels", TestCredentials.on(Role.WRITER, "*", "/interfaces/interface/description"));
    keys.add("leaves", TestCredentials.on(Role.WRITER, "leaf*"), Grant.everywhere(Role.READER));
    keys.add("ams", new Grant(Role.ADMIN, List.of(), Map.of("site", "ams"), List.of()));
    keys.add("everything", Grant.everywhere(Role.WRITER));
    keys.add("mixed", Grant.everywhere(Role.WRITER), TestCredentials.on(Role.ADMIN, "spine"));
    keys.add(
        "dhcp", TestCredentials.on(Role.WRITER, "*", "/wan/dhcp"), Grant.everywhere(Role.READER));
  }

  @BeforeEach
  void configure() throws IOException {
    leaf = add("leaf", "ams");
    add("spine", "fra");
    root.change("*", "/system/hostname=gamma", ETH1 + "/mtu=1500");
  }

  @Test
  void aWriteWithinTheGrantIsAppliedAndRecordsItsUser() {
    long index =
        as("vlans")
            .set(
                "leaf",
                "/vlans/vlan[id=10]/name=users",
                "/={\"demo:vlans\":{\"vlan\":[{\"id\":20}]}}");
    as("vlans").set("leaf", "delete /vlans/vlan[id=*]");

    assertThat(root.transaction(index).getUser()).isEqualTo("vlans");
    assertThat(root.transaction(index).getStatus()).isEqualTo(TransactionStatus.APPLIED);
  }

  @Test
  void onlyAnAdminOfEachTargetMayLeaveRulesToTheDevice() {
    Api admin = as("ams").with("lockstep-unchecked", "true");
    long index = admin.set("leaf", "/system/motd=a");
    assertThat(root.transaction(index).getUnchecked()).isTrue();

    for (String user : List.of("leaves", "everything", "mixed")) {
      Api writer = as(user).with("lockstep-unchecked", "true");
      assertThat(denied(() -> writer.change("leaf", "/system/motd=b"))).contains("--unchecked");
      assertThat(denied(() -> writer.rollback(index))).contains("--unchecked");
    }
    assertThat(
            denied(
                () -> as("mixed").with("lockstep-unchecked", "true").change("*", "/system/motd=b")))
        .contains("--unchecked");
    assertThat(admin.rollback(index).getUnchecked()).isTrue();
  }

  @Test
  void anAdminMigratesOnlyTheirOwnTargetsAndRemovesNoModel() {
    root.models()
        .addModel(AddModelRequest.newBuilder().setName("lab").setSource(Lab.source()).build());
    MigrateTargetsRequest.Builder both = MigrateTargetsRequest.newBuilder();
    root.allTargets().forEach(each -> both.addTargets(each.getSpec().toBuilder().setModel("lab")));

    denied(() -> as("ams").targets().migrateTargets(both.build()));
    assertThat(root.target("leaf").getSpec().getModel()).isEqualTo("demo");
    denied(() -> as("everything").targets().migrateTargets(both.removeTargets(1).build()));
    as("ams").targets().migrateTargets(both.build());
    assertThat(root.target("leaf").getSpec().getModel()).isEqualTo("lab");
    denied(
        () ->
            as("ams").models().removeModel(RemoveModelRequest.newBuilder().setName("lab").build()));
  }

  @Test
  void nothingAboveOrBesideThePrefixCanBeChanged() {
    Api vlans = as("vlans");
    String before = leaf.json();

    for (String edit :
        List.of(
            "/system/hostname=x",
            "delete /",
            "delete /interfaces/interface[name=*]",
            "replace /={\"demo:vlans\":{\"vlan\":[{\"id\":20}]}}",
            "/={\"demo:vlans\":{\"vlan\":[{\"id\":20}]},\"demo:system\":{\"motd\":\"x\"}}")) {
      denied(() -> vlans.set("leaf", "/vlans/vlan[id=1]/name=a", edit));
      denied(() -> vlans.with("lockstep-dry-run", "true").change("leaf", edit));
    }
    denied(() -> vlans.set("spine", "/vlans/vlan[id=1]/name=a"));
    denied(() -> as("leaves").change("*", "/system/motd=x"));
    assertThat(leaf.json()).isEqualTo(before);
    assertThat(vlans.change("*", "/vlans/vlan[id=1]/name=a").getTargetsList())
        .containsExactly("leaf");
  }

  @Test
  void aGrantInsideEntriesCannotMakeOrDeleteThem() {
    Api labels = as("labels");
    long index = labels.set("leaf", ETH1 + "/description=uplink");

    denied(() -> labels.set("leaf", "/interfaces/interface[name=eth9]/description=new"));
    denied(() -> labels.set("leaf", "/interfaces={\"interface\":[{\"name\":\"eth9\"}]}"));
    denied(() -> labels.set("leaf", "replace " + ETH1 + "={\"description\":\"x\"}"));
    denied(() -> labels.set("leaf", "delete " + ETH1));
    assertThat(labels.rollback(index).getStatus()).isEqualTo(TransactionStatus.APPLIED);
    long made = root.set("leaf", "/interfaces/interface[name=eth9]/description=new");
    denied(() -> labels.rollback(made));
  }

  @Test
  void aWriteAbortsWithTheTransactionThatMadeItsEntry() {
    String eth9 = "/interfaces/interface[name=eth9]";
    leaf.down();
    long made = root.with("lockstep-wait", "committed").set("leaf", eth9 + "/mtu=1500");
    long labelled =
        as("labels").with("lockstep-wait", "committed").set("leaf", eth9 + "/description=mine");

    root.transactions().cancel(CancelRequest.newBuilder().setIndex(made).build());

    Failure failure = as("labels").transaction(labelled).getFailure();
    assertThat(failure.getCause()).isEqualTo(Failure.Cause.NOT_PERMITTED);
    assertThat(failure.getMessage()).contains("a list entry that no longer exists");
    assertThat(root.get("leaf", "/interfaces")).doesNotContain("eth9");
  }

  @Test
  void aCommandIsRefusedIfItsTargetChangedAfterItWasAuthorized() throws Refused {
    Backend backend = node().backend();
    Caller ams =
        new Caller(
            "ams",
            new GrantSet(
                List.of(new Grant(Role.ADMIN, List.of(), Map.of("site", "ams"), List.of()))),
            () -> true);
    AuthorizedState before = new AuthorizedState(ams, backend.state(), backend.schemas());
    long index = backend.state().lastTransaction();
    Command.Builder change = Command.newBuilder();
    change
        .getSubmitBuilder()
        .addSharesBuilder()
        .setTarget("leaf")
        .setModel("demo")
        .setFormat(State.FORMAT);
    List<Command.Builder> authorized =
        List.of(
            CommandAuthorizer.check(before, change),
            CommandAuthorizer.check(before, Command.newBuilder().setRemoveTarget("leaf")));

    TargetSpec.Builder moved = root.target("leaf").getSpec().toBuilder().putLabels("site", "fra");
    root.targets().updateTarget(UpdateTargetRequest.newBuilder().setTarget(moved).build());

    for (Command.Builder command : authorized) {
      assertThat(backend.leader().decide(command.build()).join().getReason())
          .contains("changed while the request was authorized");
    }
    assertThat(backend.state().lastTransaction()).isEqualTo(index);
  }

  @Test
  void aCaseCannotPushOutAnotherThatLiesBeyondTheGrant() throws IOException {
    addRouter();
    as("dhcp").set("router", "/wan/dhcp/id=a");
    root.set("router", "/wan/static=192.0.2.1");

    denied(() -> as("dhcp").set("router", "/wan/dhcp/id=b"));
    assertThat(root.get("router", "/wan")).contains("192.0.2.1");
  }

  @Test
  void anEntryWhoseKeyIsSecretIsLeftOutForReaders() throws IOException {
    addRouter();
    long index = root.set("router", "/community[word=hunter2]/view=all", "/wan/static=a");

    assertThat(List.of(as("dhcp").get("router", "/"), as("dhcp").transaction(index).toString()))
        .allSatisfy(answer -> assertThat(answer).contains("static").doesNotContain("hunter"));
  }

  @Test
  void onlyWhoCouldHaveMadeATransactionCanUndoOrConfirmIt() {
    Api leaves = as("leaves");
    ChangeRequest.Builder change = Api.changeOf("*", "/vlans/vlan[id=1]/name=a");
    change.getOptionsBuilder().getConfirmWithinBuilder().setSeconds(600);
    long wide = root.transactions().change(change.build()).getIndex();
    ConfirmRequest confirm = ConfirmRequest.newBuilder().setIndex(wide).build();

    denied(() -> leaves.rollback(wide));
    denied(() -> leaves.transactions().confirm(confirm));
    denied(() -> leaves.transactions().cancel(CancelRequest.newBuilder().setIndex(wide).build()));
    root.transactions().confirm(confirm);

    long narrow = root.set("leaf", "/system/motd=x");
    denied(() -> as("vlans").rollback(narrow));
    assertThat(leaves.rollback(narrow).getStatus()).isEqualTo(TransactionStatus.APPLIED);
  }

  @Test
  void aCommitsIdIsNoWayAroundThat() {
    SetRequest.Builder set = Api.setOf("leaf", "/system/motd=x");
    set.addExtensionBuilder().getCommitBuilder().setId("night").getCommitBuilder();
    root.gnmi().set(set.build());
    SetRequest.Builder confirm = SetRequest.newBuilder();
    confirm.addExtensionBuilder().getCommitBuilder().setId("night").getConfirmBuilder();

    denied(() -> as("vlans").gnmi().set(confirm.build()));
    as("leaves").gnmi().set(confirm.build());
    assertThat(root.target("leaf").getUnconfirmed()).isZero();
  }

  @Test
  void restoreImportAndDriftKeepToTheGrant() {
    Api vlans = as("vlans");
    long mark = vlans.set("leaf", "/vlans/vlan[id=1]/name=a");
    root.set("leaf", "/system/domain=example.net");
    leaf.change("/system/hostname", "drifted");
    leaf.change("/vlans/vlan[id=1]/name", "drifted");
    var drift = CheckDriftRequest.newBuilder().setAction(CheckDriftRequest.Action.REPAIR);

    assertThat(
            denied(
                () ->
                    vlans
                        .transactions()
                        .restore(RestoreRequest.newBuilder().setIndex(mark).build())))
        .doesNotContain("domain");
    denied(
        () ->
            vlans.targets().importTarget(ImportTargetRequest.newBuilder().setName("leaf").build()));
    vlans.targets().checkDrift(drift.build());
    assertThat(leaf.value("/vlans/vlan[id=1]/name")).contains("a");
    vlans.targets().checkDrift(drift.setAction(CheckDriftRequest.Action.ACCEPT).build());
    assertThat(leaf.value("/system/hostname")).contains("drifted");
    assertThat(root.get("leaf", "/system/hostname")).isEqualTo("\"gamma\"");
  }

  @Test
  void anIdempotencyKeyFetchesNobodyElsesAnswer() {
    long first = root.with("idempotency-key", "k").set("spine", "/system/motd=x");

    denied(() -> as("vlans").with("idempotency-key", "k").set("spine", "/system/motd=x"));
    assertThat(root.with("idempotency-key", "k").set("spine", "/system/motd=x")).isEqualTo(first);
  }

  @Test
  void anAdminOfSomeTargetsCannotWidenTheirReachOrRedirectASecret() throws IOException {
    Api ams = as("ams");
    TargetSpec own = root.target("leaf").getSpec();
    TargetSpec other = root.target("spine").getSpec();
    TargetSpec.Builder guarded = own.toBuilder();
    guarded.getSecurityBuilder().setUsername("lockstep").setPassword("env:DEVICE_PASSWORD");

    assertThat(
            ams.add(Api.spec(device(Fleet.of(1))).setName("new").putLabels("site", "ams"))
                .getResults(0)
                .getAdded())
        .isTrue();
    denied(() -> ams.add(own.toBuilder().setName("far").putLabels("site", "fra")));
    denied(() -> update(ams, other.toBuilder().putLabels("site", "ams")));
    denied(() -> update(ams, own.toBuilder().putLabels("site", "fra")));
    denied(
        () ->
            ams.targets().removeTarget(RemoveTargetRequest.newBuilder().setName("spine").build()));
    denied(() -> update(ams, guarded));
    update(root, guarded);
    denied(() -> update(ams, guarded.clone().setAddress(other.getAddress())));
    assertThat(update(ams, guarded.setPersistent(true)).getSpec().getPersistent()).isTrue();
  }

  @Test
  void aPasswordInPlaceOfItsReferenceIsRefusedAndNotRepeated() {
    TargetSpec.Builder spec = root.target("leaf").getSpec().toBuilder();
    spec.getSecurityBuilder().setUsername("lockstep").setPassword("hunter2");

    assertThat(refused(Status.Code.INVALID_ARGUMENT, () -> update(root, spec)))
        .contains("file:PATH")
        .doesNotContain("hunter");
  }

  private void addRouter() throws IOException {
    AddModelRequest.Builder model = AddModelRequest.newBuilder().setName("uplink");
    model.getSourceBuilder().addFilesBuilder().setName("uplink.yang").setText(UPLINK);
    root.models().addModel(model.build());
    root.add(
        Api.spec(device(Fleet.of(1).model(Lab.compile(UPLINK))))
            .setName("router")
            .setModel("uplink"));
  }

  private static Target update(Api api, TargetSpec.Builder spec) {
    return api.targets().updateTarget(UpdateTargetRequest.newBuilder().setTarget(spec).build());
  }
}

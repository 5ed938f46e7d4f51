package io.lockstep.controller.northbound;

import static io.lockstep.api.v1.TransactionStatus.ABORTED;
import static io.lockstep.api.v1.TransactionStatus.APPLIED;
import static io.lockstep.controller.Api.refusal;
import static io.lockstep.controller.Intents.intent;
import static io.lockstep.controller.Intents.part;
import static io.lockstep.controller.Intents.request;
import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.util.Durations;
import io.grpc.Status;
import io.grpc.Status.Code;
import io.lockstep.api.v1.ApplyIntentsRequest;
import io.lockstep.api.v1.CancelRequest;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.Configuration;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.GetConfigurationRequest;
import io.lockstep.api.v1.Intent;
import io.lockstep.api.v1.IntentResult;
import io.lockstep.api.v1.OwnershipChange;
import io.lockstep.api.v1.Proposal;
import io.lockstep.api.v1.RemoveIntentsRequest;
import io.lockstep.api.v1.RenderedIntent;
import io.lockstep.api.v1.RestoreRequest;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutServiceGrpc;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.WatchTransactionsRequest;
import io.lockstep.api.v1.Wave;
import io.lockstep.controller.Api;
import io.lockstep.controller.Intents;
import io.lockstep.controller.OneNode;
import io.lockstep.controller.RolloutClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The intent service, over gRPC and with simulated devices. The stories show the rules. */
class IntentsTest extends OneNode {
  private static final String HOSTNAME = "/system/hostname";
  private static final String MTU = "/ports/port[name=e1]/mtu";

  private Intents intents;

  @BeforeAll
  void connect() {
    intents = new Intents(api);
  }

  private static List<String> diff(Transaction transaction) {
    List<String> lines = new ArrayList<>();
    for (Proposal proposal : transaction.getProposalsList()) {
      proposal
          .getDiffList()
          .forEach(d -> lines.add(d.getPath() + ": " + d.getBefore() + " -> " + d.getAfter()));
      for (OwnershipChange change : proposal.getOwnershipList()) {
        lines.add(
            "%s: %s by %s %s"
                .formatted(
                    change.getPath(), change.getKind(), change.getIntent(), change.getReason())
                .strip());
      }
    }
    return lines;
  }

  @Test
  void aRemovedLineGoesAwayAndTheDevicesOwnValueReturns() {
    Box box = add();
    box.device().change(HOSTNAME, "theirs");
    Transaction applied =
        intents.apply(intent("base", box.name(), HOSTNAME + "=ours", MTU + "=9000"));
    assertThat(applied.getStatus()).isEqualTo(APPLIED);
    assertThat(applied.getIntentsList()).containsExactly("base");
    assertThat(box.device().value(HOSTNAME)).contains("ours");
    assertThat(intents.show("base").getTargets(0).getLeavesList())
        .extracting(leaf -> leaf.getPath() + " " + leaf.getValue() + " " + leaf.getBefore())
        .containsExactly(MTU + " 9000 ", HOSTNAME + " \"ours\" \"theirs\"");

    intents.apply(intent("base", box.name(), HOSTNAME + "=ours"));
    assertThat(box.device().json()).doesNotContain("e1");
    intents.remove("base");
    assertThat(box.device().value(HOSTNAME)).contains("theirs");
    assertThat(intents.list()).isEmpty();
    assertThat(refusal(() -> intents.remove("base")).getCode()).isEqualTo(Code.NOT_FOUND);
    assertThat(refusal(() -> intents.show("base")).getCode()).isEqualTo(Code.NOT_FOUND);
  }

  @Test
  void onlyTargetsThatChangeAreInTheTransactionAndNoChangeMakesNone() {
    Box one = add();
    Box two = add();
    RenderedIntent.Builder base =
        intent("base", one.name(), HOSTNAME + "=one")
            .addParts(part(List.of(two.name()), HOSTNAME + "=two"));
    intents.apply(base);
    long last = lastTransaction();
    long sets = one.device().setCount();

    assertThat(intents.apply(request(base))).isEqualTo(IntentResult.getDefaultInstance());
    assertThat(intents.dryRun(request(base)).getChanged()).isFalse();
    assertThat(lastTransaction()).isEqualTo(last);

    base.setParts(1, part(List.of(two.name()), HOSTNAME + "=second"));
    assertThat(intents.dryRun(request(base)).getChanged()).isTrue();
    assertThat(two.device().value(HOSTNAME)).contains("two");
    assertThat(intents.apply(base).getTargetsList()).containsExactly(two.name());
    assertThat(one.device().setCount()).isEqualTo(sets);
    assertThat(two.device().value(HOSTNAME)).contains("second");
  }

  @Test
  void aTargetThatNoLongerMatchesIsReleasedOnlyWithPrune() {
    Box stays = add();
    Box leaves = add();
    intents.apply(intent("base", List.of(stays.name(), leaves.name()), MTU + "=9000"));
    ApplyIntentsRequest.Builder fewer = request(intent("base", stays.name(), MTU + "=9000"));

    Status refused = refusal(() -> intents.apply(fewer));
    assertThat(refused.getCode()).isEqualTo(Code.FAILED_PRECONDITION);
    assertThat(refused.getDescription())
        .contains("'base' no longer matches " + leaves.name(), "--prune");
    assertThat(
            refusal(() -> intents.apply(request(intent("base", List.of())).setPrune(true)))
                .getDescription())
        .contains("'base' matches no target");
    assertThat(leaves.device().value(MTU)).contains("9000");

    assertThat(intents.apply(fewer.setPrune(true)).getTransaction().getTargetsList())
        .containsExactly(leaves.name());
    assertThat(leaves.device().json()).doesNotContain("e1");
    assertThat(intents.list()).extracting(Intent::getTargetCount).containsExactly(1);
  }

  @Test
  void everyOtherWayOfWritingAnOwnedLeafNeedsForce() {
    Box box = add();
    intents.apply(intent("base", box.name(), MTU + "=9000"));

    Status set = refusal(() -> api.set(box.name(), MTU + "=1400"));
    assertThat(set.getCode()).isEqualTo(Code.FAILED_PRECONDITION);
    assertThat(set.getDescription()).contains(MTU + ": intent 'base' owns it", "lockstep-force");
    assertThat(api.change(box.name(), "delete /ports").getFailure().getCause())
        .isEqualTo(Failure.Cause.CONFLICT);
    box.device().change(MTU, "1300");
    CheckDriftRequest.Builder accept =
        CheckDriftRequest.newBuilder().setAction(CheckDriftRequest.Action.ACCEPT);
    assertThat(api.targets().checkDrift(accept.build()).getTransaction().getStatus())
        .isEqualTo(ABORTED);
    assertThat(intents.show("base").getOverriddenCount()).isZero();

    Transaction accepted = api.targets().checkDrift(accept.setForce(true).build()).getTransaction();
    assertThat(accepted.getStatus()).isEqualTo(APPLIED);
    assertThat(accepted.getForced()).isTrue();
    assertThat(intents.list().get(0).getOverriddenCount()).isOne();
    api.with("lockstep-force", "true").set(box.name(), MTU + "=1400");
    assertThat(intents.show("base").getTargets(0).getLeaves(0))
        .isEqualTo(
            Intent.Leaf.newBuilder()
                .setPath(MTU)
                .setValue("9000")
                .setCurrent("1400")
                .setOverridden(true)
                .build());
    Configuration.Writer writer =
        api.configurations()
            .getConfiguration(
                GetConfigurationRequest.newBuilder()
                    .setTarget(box.name())
                    .setPath(MTU)
                    .setWriters(true)
                    .build())
            .getWriters(0);
    assertThat(writer.getOwnersList()).containsExactly("base");
    assertThat(writer.getOverridden()).isTrue();

    intents.apply(intent("base", box.name(), MTU + "=9000"));
    assertThat(box.device().value(MTU)).contains("9000");
    assertThat(intents.show("base").getOverriddenCount()).isZero();
  }

  @Test
  void theDiffSaysWhyAReleasedLeafStays() {
    Box box = add();
    box.device().change("/system/letters", "abc");
    intents.apply(
        intent(
            "a",
            box.name(),
            HOSTNAME + "=shared",
            "/system/letters=abc",
            "/system/tag=ours",
            "/vlans/vlan[id=5]={}",
            MTU + "=9000"),
        intent("b", box.name(), HOSTNAME + "=shared"));
    api.with("lockstep-force", "true").set(box.name(), "/system/tag=forced");
    api.set(box.name(), "/vlans/vlan[id=5]/name=theirs");

    RemoveIntentsRequest.Builder remove = RemoveIntentsRequest.newBuilder().addNames("a");
    remove.getOptionsBuilder().setDryRun(true);
    List<String> planned = diff(intents.stub().removeIntents(remove.build()).getTransaction());
    assertThat(planned)
        .containsExactly(
            MTU + ": 9000 -> ",
            HOSTNAME + ": RELEASED by a intent 'b' owns it",
            "/system/letters: RELEASED by a it had this value before",
            "/system/tag: RELEASED by a it was overridden, and the value is someone else's",
            "/vlans/vlan[id=5]: RELEASED by a it holds other values");
    assertThat(diff(intents.stub().removeIntents(remove.setKeep(true).build()).getTransaction()))
        .contains(MTU + ": RELEASED by a --keep leaves it");
    long removed = intents.remove("a").getIndex();
    api.set(box.name(), "/system/tag=later");
    assertThat(diff(api.transaction(removed))).isEqualTo(planned);
  }

  @Test
  void aPlanSurvivesUnrelatedChangesAndNoOthers() {
    Box box = add();
    Box other = add();
    api.set(box.name(), HOSTNAME + "=old");
    ApplyIntentsRequest.Builder request = request(intent("base", box.name(), HOSTNAME + "=new"));
    IntentResult review = intents.dryRun(request);
    assertThat(diff(review.getTransaction())).containsExactly(HOSTNAME + ": \"old\" -> \"new\"");
    request.setPlan(review.getDigest());

    api.set(box.name(), HOSTNAME + "=changed");
    assertThat(refusal(() -> intents.apply(request)).getCode()).isEqualTo(Code.FAILED_PRECONDITION);
    api.set(box.name(), HOSTNAME + "=old", "/system/letters=abc");
    intents.apply(intent("other", List.of(box.name(), other.name()), MTU + "=9000"));
    for (ApplyIntentsRequest.Builder different :
        List.of(
            request.clone().setAdopt(true),
            request.clone().setIntents(0, intent("renamed", box.name(), HOSTNAME + "=new")),
            request.clone().setIntents(0, intent("base", box.name(), HOSTNAME + "=newer")))) {
      assertThat(refusal(() -> intents.apply(different)).getDescription()).contains("no longer");
    }
    assertThat(refusal(() -> intents.apply(request.clone().setPlan("abc"))).getCode())
        .isEqualTo(Code.INVALID_ARGUMENT);

    Api keyed = api.with("idempotency-key", "merge-" + box.name());
    Transaction applied = new Intents(keyed).apply(request).getTransaction();
    assertThat(applied.getStatus()).isEqualTo(APPLIED);
    assertThat(new Intents(keyed).apply(request).getTransaction()).isEqualTo(applied);
    assertThat(refusal(() -> intents.apply(request)).getCode()).isEqualTo(Code.FAILED_PRECONDITION);
  }

  @Test
  void badIntentsAreRefusedWithTheirSource() {
    String name = add().name();
    Map<String, ApplyIntentsRequest.Builder> cases =
        Map.of(
            "names no intent",
            request(),
            "'a b' cannot name an intent",
            request(intent("a b", name)),
            "'a' is given twice",
            request(intent("a", name), intent("a", name)),
            "file:2: " + name + ": " + MTU + ": the intent gives it another value at file:1",
            request(intent("a", name, "/ports/port[name=e1]={\"mtu\":1000}", MTU + "=2000")),
            "file:1: " + name + ": /system/nothing",
            request(intent("a", name, "/system/nothing=1")),
            "cannot replace or delete",
            request(intent("a", name, "delete " + MTU)),
            "file:1: " + name + ": /ports/port[name=*]",
            request(intent("a", name, "/ports/port[name=*]/mtu=1000")),
            "nowhere",
            request(intent("a", "nowhere", MTU + "=2000")));
    long last = lastTransaction();
    cases.forEach(
        (words, request) ->
            assertThat(refusal(() -> intents.apply(request)).getDescription()).contains(words));
    assertThat(lastTransaction()).isEqualTo(last);

    IntentResult invalid =
        intents.dryRun(request(intent("a", name, "/ports/port[name=e1]/access=7")));
    assertThat(invalid.getTransaction().getFailure().getCause()).isEqualTo(Failure.Cause.INVALID);
    assertThat(invalid.getDigest()).isEmpty();
  }

  @Test
  void aTargetThatIsRightOnlyByAnUnfinishedApplyStaysRightIfThatAborts() {
    Box up = add();
    Box down = add();
    down.device().down();
    TransactionOptions committed =
        TransactionOptions.newBuilder().setWait(TransactionOptions.Wait.COMMITTED).build();
    RenderedIntent.Builder base = intent("base", List.of(up.name(), down.name()), MTU + "=9000");
    long first = intents.apply(request(base).setOptions(committed)).getTransaction().getIndex();
    assertThat(intents.apply(request(base)).getUnfinishedList()).containsExactly(first);

    base.addParts(part(List.of(up.name()), HOSTNAME + "=up"));
    Transaction second = intents.apply(request(base).setOptions(committed)).getTransaction();
    api.transactions().cancel(CancelRequest.newBuilder().setIndex(first).build());
    down.device().up();
    api.transactions()
        .watchTransactions(
            WatchTransactionsRequest.newBuilder().setIndex(second.getIndex()).build())
        .forEachRemaining(step -> {});
    assertThat(api.transaction(second.getIndex()).getStatus()).isEqualTo(APPLIED);
    assertThat(down.device().value(MTU)).contains("9000");
    assertThat(up.device().value(MTU)).contains("9000");
  }

  /** Each version differs from the first on one target, so a stale plan would leave a mixture. */
  @Test
  void concurrentAppliesOfOneIntentLeaveOneOfItsVersions() {
    Box one = add();
    Box two = add();
    BiFunction<String, String, RenderedIntent.Builder> version =
        (a, b) ->
            intent("base", one.name(), HOSTNAME + "=" + a)
                .addParts(part(List.of(two.name()), HOSTNAME + "=" + b));
    for (int round = 0; round < 10; round++) {
      intents.apply(version.apply("old", "old"));
      CompletableFuture<Transaction> first =
          CompletableFuture.supplyAsync(() -> intents.apply(version.apply("new", "old")));
      intents.apply(version.apply("old", "new"));
      first.join();
      assertThat(List.of(api.get(one.name(), HOSTNAME), api.get(two.name(), HOSTNAME)))
          .containsExactlyInAnyOrder("\"old\"", "\"new\"");
    }
  }

  private Rollout inWaves(ApplyIntentsRequest.Builder request, Duration soak) {
    StartRolloutRequest.Builder start = StartRolloutRequest.newBuilder().setIntents(request);
    start
        .getOptionsBuilder()
        .setSoak(Durations.fromMillis(soak.toMillis()))
        .addWavesBuilder()
        .setCount(1);
    return RolloutServiceGrpc.newBlockingStub(api.channel()).startRollout(start.build());
  }

  @Test
  void anApplyInWavesReachesOnlyTheTargetsThatNeedIt() {
    List<Box> boxes = List.of(add(), add(), add());
    List<String> names = boxes.stream().map(Box::name).toList();
    intents.apply(intent("base", names.get(0), HOSTNAME + "=h"));
    ApplyIntentsRequest.Builder all = request(intent("base", names, HOSTNAME + "=h"));
    ApplyIntentsRequest.Builder dry = all.clone();
    dry.getOptionsBuilder().setDryRun(true);
    String digest = inWaves(dry, Duration.ofMillis(1)).getIntentResult().getDigest();
    assertThat(digest).isEqualTo(intents.dryRun(all).getDigest());

    long id = inWaves(all.clone().setPlan(digest), Duration.ofMillis(1)).getId();
    Rollout done = new RolloutClient(api).awaitStop(id);
    assertThat(done.getStatus()).isEqualTo(Rollout.Status.DONE);
    assertThat(done.getWavesList()).extracting(Wave::getTargetCount).containsExactly(1, 1);
    assertThat(boxes).allMatch(box -> box.device().value(HOSTNAME).equals(Optional.of("h")));
    assertThat(intents.show("base").getTargetCount()).isEqualTo(3);
    assertThat(inWaves(all, Duration.ofMillis(1)))
        .isEqualTo(Rollout.newBuilder().setIntentResult(IntentResult.getDefaultInstance()).build());
  }

  @Test
  void aRolloutReservesItsIntentAndItsUndoTakesOwnershipBack() {
    List<Box> boxes = List.of(add(), add());
    List<String> names = boxes.stream().map(Box::name).toList();
    names.forEach(name -> api.set(name, "/system/tag=equal"));
    boxes.forEach(box -> box.device().change(HOSTNAME, "theirs"));
    long id =
        inWaves(
                request(intent("base", names, HOSTNAME + "=ours", "/system/tag=equal")),
                Duration.ofHours(1))
            .getId();
    eventually(
        () ->
            assertThat(boxes)
                .anyMatch(box -> box.device().value(HOSTNAME).equals(Optional.of("ours"))));

    for (String name : names) {
      assertThat(
              api.with("lockstep-force", "true")
                  .change(name, "/system/tag=other")
                  .getFailure()
                  .getMessage())
          .contains("rollout " + id + " reserves");
    }
    assertThat(intents.apply(intent("base", names, MTU + "=9000")).getFailure().getMessage())
        .contains("intent 'base': rollout " + id + " reserves");

    RolloutClient rollouts = new RolloutClient(api);
    rollouts.abort(id);
    assertThat(rollouts.awaitStop(id).getStatus()).isEqualTo(Rollout.Status.UNDONE);
    assertThat(intents.list()).isEmpty();
    assertThat(boxes).allMatch(box -> box.device().value(HOSTNAME).equals(Optional.of("theirs")));
  }

  @Test
  void anUnconfirmedApplyIsReportedAndRollsBackWithItsOwnership() {
    Box box = add();
    ApplyIntentsRequest.Builder request = request(intent("base", box.name(), MTU + "=9000"));
    ApplyIntentsRequest.Builder timed = request.clone();
    timed.getOptionsBuilder().setConfirmWithin(Durations.fromHours(1));
    long index = intents.apply(timed).getTransaction().getIndex();
    assertThat(intents.apply(request).getUnfinishedList()).containsExactly(index);
    assertThat(api.rollback(index).getIntentsList()).containsExactly("base");
    assertThat(intents.list()).isEmpty();
    assertThat(box.device().json()).doesNotContain("e1");
  }

  @Test
  void aTargetTakesAThousandIntents() {
    String name = add().name();
    ApplyIntentsRequest.Builder many = request();
    for (int i = 0; i < 1000; i++) {
      many.addIntents(intent("i" + i, name, HOSTNAME + "=shared"));
    }
    assertThat(intents.apply(many).getTransaction().getStatus()).isEqualTo(APPLIED);
    assertThat(refusal(() -> intents.apply(intent("more", name, MTU + "=9000"))).getDescription())
        .contains("limit of 1000 intents on one target");
    assertThat(api.change(name, HOSTNAME + "=other").getFailure().getMessage())
        .contains("intents 'i0', 'i1', 'i10' and 997 more own it");
  }

  @Test
  void aRestoreBringsBackOwnershipThatChangedNoValue() {
    Box box = add();
    long applied = intents.apply(intent("base", box.name(), MTU + "=9000")).getIndex();
    intents
        .stub()
        .removeIntents(RemoveIntentsRequest.newBuilder().addNames("base").setKeep(true).build());
    long sets = box.device().setCount();
    api.transactions().restore(RestoreRequest.newBuilder().setIndex(applied).build());
    assertThat(intents.show("base").getLeafCount()).isOne();
    assertThat(box.device().setCount()).isEqualTo(sets);
  }
}

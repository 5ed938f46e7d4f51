package io.lockstep.controller.northbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.v1.AddModelRequest;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.Api;
import io.lockstep.controller.OneNode;
import io.lockstep.model.Lab;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.util.Collections;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A request has one budget of work, however many targets, paths and globs it names. */
@Tag("long")
class CostlyRequestsTest extends OneNode {
  private static final String LIMIT = "steps of matching patterns, XPath and wildcards";
  private static final String NAME = "a".repeat(250);
  private static final String MODEL =
      """
      module costly {
        namespace "urn:costly"; prefix c;
        leaf-list n { type uint16; must "count(../n[. = current()]) = 1"; }
        list row { key id; leaf id { type uint16; } list cell { key id; leaf id { type uint16; } } }
      }
      """;

  private Fleet fleet;

  @BeforeAll
  void addModel() throws IOException {
    ModelSource.Builder source = ModelSource.newBuilder();
    source.addFilesBuilder().setName("costly.yang").setText(MODEL);
    api.models().addModel(AddModelRequest.newBuilder().setName("costly").setSource(source).build());
    fleet = Fleet.of(4).model(Lab.compile(MODEL)).start();
  }

  @BeforeEach
  void addTargets() {
    for (int i = 0; i < fleet.devices().size(); i++) {
      api.add(Api.spec(fleet.device(i)).setName(NAME + i).setModel("costly"));
    }
  }

  @AfterAll
  void stopDevices() {
    fleet.close();
  }

  @Test
  void validationOnSeveralTargets() {
    String costly = "/n=" + IntStream.range(0, 600).boxed().toList();

    assertThat(api.change("*", costly).getFailure().getMessage()).contains(LIMIT);
    assertThat(api.change(NAME + 0, costly).getStatus()).isEqualTo(TransactionStatus.APPLIED);
  }

  @Test
  void globs() {
    ChangeRequest.Builder change = Api.changeOf("*", "/row[id=1]={}");
    change
        .getChangesBuilder(0)
        .addAllTargets(Collections.nCopies(3000, "*" + "a".repeat(125) + "?"));

    assertOverLimit(() -> api.transactions().change(change.build()));
  }

  @Test
  void wildcardsInReadsAndDeletes() {
    String target = NAME + 1;
    api.set(
        target,
        IntStream.range(0, 2000)
            .mapToObj("{\"id\":%d}"::formatted)
            .collect(Collectors.joining(",", "/row=[", "]")),
        "/row[id=0]/cell[id=0]={}");
    GetRequest.Builder get = Api.getOf(target, "/row[id=*]/cell[id=0]");
    assertThat(api.gnmi().get(get.build()).getNotificationCount()).isEqualTo(1);
    String[] deletes =
        IntStream.range(0, 1000)
            .mapToObj("delete /row[id=*]/cell[id=%d]"::formatted)
            .toArray(String[]::new);

    assertOverLimit(
        () -> api.gnmi().get(get.addAllPath(Collections.nCopies(1000, get.getPath(0))).build()));
    assertOverLimit(() -> api.set(target, deletes));

    api.set(target, deletes[0]);
    assertThat(fleet.device(1).json()).doesNotContain("cell");
  }

  private static void assertOverLimit(ThrowableAssert.ThrowingCallable call) {
    Status refusal = Api.refusal(call);
    assertThat(refusal.getCode()).isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(refusal.getDescription()).contains(LIMIT);
  }
}

package io.lockstep.controller.northbound;

import static io.lockstep.controller.Api.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.v1.AddTargetsRequest;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.CheckDriftResponse;
import io.lockstep.api.v1.Transaction;
import io.lockstep.controller.Api;
import io.lockstep.controller.OneNode;
import io.lockstep.controller.northbound.view.TransactionDiffs;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.util.Collections;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A request that is small can ask for a transaction or an answer that is not. */
class SizesTest extends OneNode {
  private static final String LONG_MOTD = "/system/motd=" + "x".repeat(3 << 20);

  @Test
  void oneEditOnManyTargetsCountsOnceForEach() throws IOException {
    try (Fleet fleet = Fleet.start(43)) {
      AddTargetsRequest.Builder all = AddTargetsRequest.newBuilder().setNoImport(true);
      fleet.devices().forEach(device -> all.addTargets(Api.spec(device)));
      api.targets().addTargets(all.build());
      long last = lastTransaction();

      Status refused = refusal(() -> api.change("*", LONG_MOTD));

      assertThat(refused.getCode()).isEqualTo(Status.Code.INVALID_ARGUMENT);
      assertThat(refused.getDescription()).contains("limit of 128 MiB for all its targets");
      assertThat(lastTransaction()).isEqualTo(last);
    }
  }

  @Test
  void theAnswerToAGetCountsEachPath() throws IOException {
    try (Fleet fleet = Fleet.start(1)) {
      api.add(fleet);
      api.set("device-1", LONG_MOTD);
      GetRequest.Builder get = Api.getOf("device-1", "/system/motd");
      get.addAllPath(Collections.nCopies(21, get.getPath(0)));

      Status refused = refusal(() -> api.gnmi().get(get.build()));

      assertThat(refused.getCode()).isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
      assertThat(refused.getDescription()).contains("the answer passes the limit of 64 MiB");
    }
  }

  @Test
  @Tag("long")
  void diffsAndDriftStopAtTheirLimitAndSaySo() throws IOException {
    String interfaces =
        IntStream.rangeClosed(0, TransactionDiffs.MAX_LINES / 3)
            .mapToObj(
                "{\"name\":\"e%d\",\"description\":\"d\",\"mtu\":9000,\"enabled\":true}"::formatted)
            .collect(Collectors.joining(",", "{\"interface\":[", "]}"));
    try (Fleet fleet = Fleet.start(1)) {
      api.add(fleet);
      ChangeRequest.Builder change = Api.changeOf("device-1", "/interfaces=" + interfaces);
      change.getOptionsBuilder().setDryRun(true);

      Transaction preview =
          api.transactions().withMaxInboundMessageSize(Integer.MAX_VALUE).change(change.build());
      fleet.device(0).change("/interfaces", interfaces);
      CheckDriftResponse drift = api.targets().checkDrift(CheckDriftRequest.getDefaultInstance());

      assertThat(preview.getProposals(0).getDiffCount()).isEqualTo(TransactionDiffs.MAX_LINES);
      assertThat(preview.getWarningsList()).contains("the diff stops at the limit of 200000 lines");
      assertThat(drift.getDriftCount()).isZero();
      assertThat(drift.getErrorsOrThrow("device-1")).contains("limit of 200000 in one answer");
    }
  }
}

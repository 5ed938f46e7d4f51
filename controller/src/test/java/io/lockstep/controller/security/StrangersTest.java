package io.lockstep.controller.security;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.ListenableFuture;
import com.nimbusds.jose.JOSEException;
import io.lockstep.api.gnmi.CapabilityRequest;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.controller.Api;
import io.lockstep.controller.gate.Capacity;
import io.lockstep.controller.node.NodeOptions;
import io.lockstep.controller.security.authentication.OidcSettings;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.model.Limits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** Calls whose callers are not known yet have a limit of their own. */
class StrangersTest extends SecuredNode {
  private static final int CALLS = 2;

  private Issuer issuer;

  @Override
  protected void prepare(SecurityOptions options) throws IOException, JOSEException {
    issuer = new Issuer();
    options.oidc(new OidcSettings(issuer.url(), "lockstep", null, "sub", "groups"));
    keys.add("oidc:robot", Grant.everywhere(Role.READER));
  }

  @Override
  protected void configure(NodeOptions options) {
    options.capacity(new Capacity(CALLS, CALLS, Limits.SET_BYTES, Limits.SET_BYTES));
  }

  @AfterAll
  void stopIssuer() {
    issuer.close();
  }

  @Test
  void thosePastItAreShedAndKnownUsersGoOn() throws Exception {
    root.allTargets();
    CompletableFuture<Void> stall = issuer.stall();
    Api robot = stranger.with("authorization", "Bearer " + issuer.sign(issuer.claims("robot")));
    List<ListenableFuture<CapabilityResponse>> calls = new ArrayList<>();
    try {
      for (int i = 0; i <= CALLS; i++) {
        calls.add(
            gNMIGrpc
                .newFutureStub(robot.channel())
                .capabilities(CapabilityRequest.getDefaultInstance()));
      }
      eventually(() -> assertThat(calls).anyMatch(Future::isDone));
      Future<?> shed = calls.stream().filter(Future::isDone).findFirst().orElseThrow();
      calls.removeIf(Future::isDone);

      assertThatThrownBy(shed::get)
          .hasMessageContainingAll("RESOURCE_EXHAUSTED", "2 calls whose credentials");
      assertThat(root.allTargets()).isEmpty();
    } finally {
      stall.complete(null);
    }
    for (Future<CapabilityResponse> call : calls) {
      assertThat(call.get().getSupportedEncodingsList()).isNotEmpty();
    }
  }
}

package io.lockstep.southbound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Status;
import io.grpc.Status.Code;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.gnmi.GnmiText;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.Refusal;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How often one node tries a password that the device refuses. */
class LoginTest extends SessionFixture {
  private static final String HOSTNAME = "update /system/hostname = 'a'";

  @BeforeEach
  void connect() throws IOException {
    start(Fleet.of(1).password("admin", "right"));
    secrets.put("env:PW", "right".getBytes(UTF_8));
    open(login());
  }

  private TargetSpec.Builder login() {
    TargetSpec.Builder target = target("generic", "get-root=top-level");
    target.getSecurityBuilder().setUsername("admin").setPassword("env:PW");
    return target;
  }

  /** Gives the words of the call's failure. */
  private String call(String route) {
    CompletableFuture<?> call =
        switch (route) {
          case "set" -> session.write(write(HOSTNAME), () -> true);
          case "announce" -> session.write(write(), () -> true);
          case "read" -> session.read(schema);
          case "get" -> session.get(GnmiText.get("/system").build());
          default -> subscribe();
        };
    return call.handle((value, failure) -> String.valueOf(failure == null ? value : failure))
        .join();
  }

  private CompletableFuture<Boolean> subscribe() {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    session
        .subscribe(
            new StreamObserver<SubscribeResponse>() {
              @Override
              public void onNext(SubscribeResponse response) {}

              @Override
              public void onError(Throwable cause) {
                ended.completeExceptionally(cause);
              }

              @Override
              public void onCompleted() {
                ended.complete(true);
              }
            })
        .onNext(SubscribeRequest.getDefaultInstance());
    return ended;
  }

  @ParameterizedTest
  @CsvSource({
    "UNAUTHENTICATED, set, 2",
    "UNAUTHENTICATED, announce, 2",
    "UNAUTHENTICATED, read, 2",
    "UNAUTHENTICATED, get, 2",
    "UNAUTHENTICATED, subscribe, 2",
    "PERMISSION_DENIED, set, 3",
    "PERMISSION_DENIED, announce, 2",
    "PERMISSION_DENIED, read, 3",
    "PERMISSION_DENIED, get, 3",
    "PERMISSION_DENIED, subscribe, 3"
  })
  void aRefusedPasswordIsTriedSeldomAndANewOneAtOnce(Code code, String route, int tries) {
    change(HOSTNAME);
    device.answerFailedLoginsWith(code);
    device.changePassword("new");

    for (int minute = 0; minute <= 10; minute++) {
      assertThat(call(route))
          .contains("the device refused the login: " + code + ": wrong username");
      open(login());
      assertThat(call("announce")).contains("refused the login");
      session.probe().join();
      now = now.plusSeconds(60);
    }
    assertThat(device.failedLoginCount()).isEqualTo(tries);

    secrets.put("env:PW", "new".getBytes(UTF_8));
    change(HOSTNAME);
  }

  @Test
  void theSamePasswordIsTriedAgainLaterOrUnderOtherSettings() {
    device.changePassword("new");
    assertThat(send(write()).reason()).endsWith("not tried again before 2030-01-01T00:06:01Z");
    device.changePassword("right");
    assertThat(send(write()).kind()).isEqualTo(Kind.DENIED);

    open(login().putDialectSettings("get-timeout", "5m"));
    assertThat(send(write())).isEqualTo(WriteOutcome.ACCEPTED);
    open(login());
    now = now.plusSeconds(361);
    assertThat(send(write())).isEqualTo(WriteOutcome.ACCEPTED);
  }

  @Test
  void aLackOfRightsBlocksNothing() {
    device.change("/system/hostname", "h");
    device.refuse(Refusal.ALWAYS.withCode(Code.PERMISSION_DENIED).onlyTouching("/ports"));
    device.failReads(Code.PERMISSION_DENIED, "/ports");

    assertThat(gaps(session.read(schema).join())).containsExactly("UNREAD /ports");
    assertThat(send(write("update /ports/port[name=e]/mtu = 100")).kind()).isEqualTo(Kind.REFUSED);
    change(HOSTNAME);
  }

  @Test
  void withoutASetToGoByOnlyReadsAreBlocked() {
    device.answerFailedLoginsWith(Code.PERMISSION_DENIED);
    device.changePassword("new");
    for (int i = 0; i < 3; i++) {
      assertThatThrownBy(this::read).hasMessageContaining("refused the login");
    }
    assertThat(device.failedLoginCount()).isEqualTo(2);

    device.changePassword("right");
    change(HOSTNAME);
    assertSame(read());
  }

  @Test
  void aPasswordThatTheDeviceQuotesIsMasked() {
    Status quoted = Status.PERMISSION_DENIED.withDescription("not authorized with \"admin:a.$1\"");

    assertThat(new LoginHeaders("admin", "a.$1").withoutPassword(quoted).getDescription())
        .isEqualTo("not authorized with \"admin:***\"");
  }
}

package io.lockstep.controller.web;

import static io.lockstep.controller.web.Browser.soon;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.v1.RolloutOptions;
import io.lockstep.api.v1.RolloutServiceGrpc;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.controller.Api;
import io.lockstep.simulator.Fleet;

/** The part of {@link DashboardTest}'s visit in which a rollout soaks, fails and is undone. */
final class RolloutOnDashboard {
  private static final String PORT = "/interfaces/interface[name=eth1]";
  private static final String CHECK = "<img src=x> stays up";

  private RolloutOnDashboard() {}

  static void follow(Browser browser, Api api, Fleet fleet) {
    assertThat(browser.texts("#rollouts-panel")).isEmpty();
    api.change("*", PORT + "/mtu=1500");
    StartRolloutRequest.Builder request =
        StartRolloutRequest.newBuilder().setChange(Api.changeOf("*", PORT + "/mtu=9000"));
    request.getChangeBuilder().getOptionsBuilder().setComment("Jumbo frames");
    RolloutOptions.Builder options = request.getOptionsBuilder();
    options.addWavesBuilder().setCount(1);
    options.addWavesBuilder().setPercent(100);
    options.getSettleBuilder().setSeconds(0);
    options.getSoakBuilder().setSeconds(3600);
    options.addChecksBuilder().setName(CHECK).setPath(PORT + "/oper-status").setStays("up");
    long id =
        RolloutServiceGrpc.newBlockingStub(api.channel()).startRollout(request.build()).getId();

    soon(
        () ->
            assertThat(browser.text("#rollouts li"))
                .startsWith("Rollout " + id + " · Jumbo frames Running")
                .contains("6 targets · wave 1 of 2: soaking", CHECK + ": holding"));
    browser.click("#rollouts li a");
    soon(
        () ->
            assertThat(browser.texts(".waves li"))
                .satisfiesExactly(
                    first ->
                        assertThat(first)
                            .containsPattern("Wave 1 Soaking 3\\d{3} s left Transaction #\\d+")
                            .endsWith("device-1 Holding " + CHECK + " 1 value on 1 target"),
                    second -> assertThat(second).startsWith("Wave 2 Pending device-2, device-3")));
    assertThat(browser.text("#drawer table")).isEqualTo(PORT + "/oper-status stays up");

    fleet.device(0).setState(PORT + "/oper-status", "down");
    soon(
        () -> {
          assertThat(browser.text("#drawer .heading")).isEqualTo("Rollout " + id + " Undone");
          assertThat(browser.texts(".waves li").get(0)).contains("Undone", "undo #", "Failed");
        });
    assertThat(browser.text("#drawer .note")).contains(CHECK, "device-1", "oper-status", "down");
    assertThat(browser.texts("main img, #drawer img")).isEmpty();

    browser.click(".waves .links a");
    browser.click("#drawer .facts a[href='#/rollout/" + id + "']");
    soon(() -> assertThat(browser.text("#drawer-title")).isEqualTo("Rollout " + id));
    browser.click("#drawer .close");
    soon(() -> assertThat(browser.text("#rollouts li")).contains("Undone", "check failed"));
    fleet.device(0).heal();
  }
}

package io.lockstep.controller.web;

import static io.lockstep.controller.web.Browser.soon;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.Api;
import io.lockstep.controller.Http;
import io.lockstep.controller.Intents;
import io.lockstep.controller.LocalCluster;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** One visit to the dashboard, in a real browser, while things happen to the cluster. */
@Tag("integration")
class DashboardTest {
  private static final int DEVICES = 6;
  private static final String MARKUP = "<img src=x onerror=alert(1)>";
  private static final String TILES = "#fleet a";

  private Browser browser;
  private LocalCluster cluster;
  private Fleet fleet;
  private String viewed;

  @Test
  void showsTheClusterThroughAFailover(@TempDir Path folder) throws IOException {
    try (Browser chromium = new Browser();
        LocalCluster nodes = LocalCluster.start(folder, 3);
        Fleet devices = Fleet.start(DEVICES)) {
      browser = chromium;
      cluster = nodes;
      fleet = devices;
      viewed = cluster.follower();
      browser.open(cluster.node(viewed).url());

      showsTheFleetAsItIsAdded();
      followsATransactionAndKeepsTextAsText();
      showsATargetsConfigurationAndDrift();
      searches();
      RolloutOnDashboard.follow(browser, cluster.api(viewed), fleet);
      showsAnIntentAndItsOverride();
      switchesTheme();
      showsAFailover();
      assertThat(browser.complaints()).isEmpty();
      saysWhenItLosesItsNode();
    }
  }

  private void showsTheFleetAsItIsAdded() {
    soon(() -> assertThat(browser.text("#fleet-empty")).startsWith("No targets yet"));
    cluster.api(viewed).add(fleet);
    soon(
        () ->
            assertThat(browser.texts(TILES))
                .hasSize(DEVICES)
                .allMatch(tile -> tile.matches(".* n[123] · term \\d+ ✓ In sync")));
    soon(() -> assertThat(card(cluster.leader())).contains("Leader", "2 targets"));
  }

  private void followsATransactionAndKeepsTextAsText() {
    Device late = fleet.device(1);
    late.down();
    TransactionOptions.Builder options =
        TransactionOptions.newBuilder()
            .setWait(TransactionOptions.Wait.COMMITTED)
            .setComment(MARKUP);
    long index =
        cluster
            .api(viewed)
            .transactions()
            .change(Api.changeOf("*", "/system/motd=" + MARKUP).setOptions(options).build())
            .getIndex();
    soon(
        () ->
            assertThat(browser.text("#transactions li:first-child"))
                .contains(MARKUP, "Applying 5/6"));
    soon(
        () ->
            assertThat(browser.texts(TILES).get(1))
                .contains(late.name(), "1 queued", "Unreachable"));

    browser.click("#transactions li:first-child a");
    soon(
        () ->
            assertThat(browser.texts(".timeline li"))
                .hasSize(DEVICES)
                .first()
                .asString()
                .contains(late.name(), "Waits for the device"));
    assertThat(browser.text("#drawer-title")).isEqualTo("Transaction " + index);
    assertThat(browser.text("#drawer td")).isEqualTo("/system/motd \"" + MARKUP + "\"");
    assertThat(browser.texts("main img, #drawer img")).isEmpty();

    late.up();
    soon(
        () ->
            assertThat(browser.texts(".timeline li"))
                .hasSize(DEVICES)
                .allMatch(line -> line.contains("Applied after")));
  }

  private void showsATargetsConfigurationAndDrift() {
    fleet.device(0).change("/system/motd", "by hand");
    browser.click(".timeline li:first-child a");
    soon(() -> assertThat(browser.text("table.values")).contains("/system/motd", MARKUP));
    browser.click("#drawer .section button");
    soon(
        () ->
            assertThat(browser.text("table.drift tbody"))
                .isEqualTo("/system/motd \"" + MARKUP + "\" \"by hand\""));
    browser.click("#drawer .close");
    soon(() -> assertThat(browser.texts(TILES).get(0)).endsWith("Drifted"));
  }

  private void searches() {
    String name = fleet.device(2).name();
    long index =
        cluster.api(viewed).change(fleet.device(3).name(), "/system/hostname=other").getIndex();
    soon(() -> assertThat(browser.text("#transactions")).startsWith("#" + index));
    browser.type("#search", name);
    soon(() -> assertThat(browser.texts(TILES)).singleElement().asString().startsWith(name));
    soon(() -> assertThat(browser.text("#transactions")).startsWith("#" + (index - 1)));
    browser.type("#search", Keys.ESCAPE);
    soon(() -> assertThat(browser.texts(TILES)).hasSize(DEVICES));
  }

  private void showsAnIntentAndItsOverride() {
    Api api = cluster.api(viewed);
    List<String> names = List.of(fleet.device(2).name(), fleet.device(3).name());
    new Intents(api).apply(Intents.intent("base", names, "/system/domain=ours"));
    soon(
        () ->
            assertThat(browser.text("#intents"))
                .contains("base", "In effect", "2 leaves on 2 targets"));
    api.with("lockstep-force", "true").change(names.get(1), "/system/domain=" + MARKUP);
    soon(() -> assertThat(browser.text("#intents")).contains("Overridden at 1 leaf"));

    Http http = Http.at(cluster.node(viewed).url());
    soon(() -> assertThat(http.metrics()).containsEntry("lockstep_overridden_targets", 1.0));

    browser.click("#intents a");
    soon(
        () ->
            assertThat(browser.text("table.overridden tbody"))
                .isEqualTo("/system/domain \"ours\" \"" + MARKUP + "\""));
    browser.click("table.owned a");
    soon(() -> assertThat(browser.text("table.values")).contains("overrides base"));
    browser.click("#drawer .close");

    long removed = new Intents(api).remove("base").getIndex();
    soon(() -> assertThat(browser.text("#transactions")).startsWith("#" + removed));
    browser.click("#transactions li:first-child a");
    soon(
        () ->
            assertThat(browser.text("#drawer .changes"))
                .contains("Released by base, and stays: it was overridden"));
    browser.click("#drawer .close");
    soon(() -> assertThat(browser.texts("#intents li")).isEmpty());
    soon(() -> assertThat(http.metrics()).containsEntry("lockstep_overridden_targets", 0.0));
  }

  private void switchesTheme() {
    List<String> before =
        List.of(browser.style("body", "background-color"), browser.style("body", "color"));
    browser.click("#theme");
    assertThat(List.of(browser.style("body", "background-color"), browser.style("body", "color")))
        .doesNotContainAnyElementsOf(before);
  }

  private void showsAFailover() {
    String leader = cluster.leader();
    String victim = leader.equals(viewed) ? cluster.follower() : leader;
    soon(
        () -> assertThat(browser.texts(TILES)).anyMatch(tile -> tile.contains(" " + victim + " ")));
    cluster.kill(victim);
    soon(
        () -> {
          assertThat(card(victim)).contains("Down", "0 targets");
          assertThat(card(cluster.leader())).contains("Leader", "3 targets");
          for (int i = 0; i < DEVICES; i++) {
            var target = cluster.api(viewed).target(fleet.device(i).name());
            assertThat(browser.texts(TILES).get(i))
                .contains(target.getMaster() + " · term " + target.getTerm());
          }
        });
  }

  private void saysWhenItLosesItsNode() {
    cluster.ids().stream().filter(id -> !id.equals(viewed)).forEach(cluster::kill);
    soon(() -> assertThat(browser.text("#banner")).startsWith("No leader."));
    cluster.kill(viewed);
    soon(() -> assertThat(browser.text("#banner")).startsWith("Lost contact with " + viewed));
    assertThat(browser.texts(TILES)).hasSize(DEVICES);
  }

  private String card(String node) {
    return browser.text("[data-node=" + node + "]");
  }
}

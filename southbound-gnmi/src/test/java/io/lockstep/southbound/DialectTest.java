package io.lockstep.southbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.log.Registration.Merge;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.gnmi.GnmiText;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DialectTest {
  private static TargetSpec target(String preset, Map<String, String> settings) {
    return TargetSpec.newBuilder().setDialect(preset).putAllDialectSettings(settings).build();
  }

  @Test
  void everyBadSettingIsNamed() {
    Map<String, String> settings =
        Map.of("valus", "json", "message-size", "1GiB", "arbitration", "x");

    assertThatThrownBy(() -> Dialect.of(target("", settings)))
        .hasMessageContainingAll("\"valus\"", "message-size is \"1GiB\"", "one of on, off");
    assertThatThrownBy(() -> Dialect.of(target("ios", Map.of())))
        .hasMessageContainingAll("\"ios\"", "iosxr");
  }

  @Test
  void settingsThatTheFirstReleaseLacksNeedFormatTwo() throws BadInput {
    assertThat(Dialect.settings(target("", Map.of())).keySet())
        .filteredOn(name -> Dialect.formatOf(name, "") != 1)
        .containsExactlyInAnyOrder(
            "read-before-write",
            "merge",
            "read-with",
            "retry-for",
            "refusal-pattern",
            "passing-pattern",
            "bad-login-pattern",
            "newer-master-pattern",
            "unknown-pattern")
        .allMatch(name -> Dialect.formatOf(name, "") == 2);
    assertThat(Dialect.formatOf("no-such-setting", "")).isEqualTo(1);
    assertThat(Dialect.formatOf("get-root", "any")).isEqualTo(2);
    assertThat(Dialect.of(target("", Map.of())).readBeforeWrite()).isTrue();
    assertThat(Dialect.of(target("", Map.of("read-before-write", "off"))).readBeforeWrite())
        .isFalse();
  }

  @Test
  void mergeIsDisjointUnlessItIsSet() throws BadInput {
    assertThat(Dialect.of(target("", Map.of())).merge()).isEqualTo(Merge.MERGE_DISJOINT);
    assertThat(Dialect.of(target("", Map.of("merge", "all"))).merge()).isEqualTo(Merge.MERGE_ALL);
    for (String off : List.of("off", "false", "No")) {
      assertThat(Dialect.of(target("", Map.of("merge", off))).merge()).isEqualTo(Merge.MERGE_OFF);
    }
    assertThatThrownBy(() -> Dialect.of(target("", Map.of("merge", "on"))))
        .hasMessageContaining("one of disjoint, all, off");
  }

  @Test
  void settingsShapeTheSet() throws BadInput {
    Map<String, String> settings =
        Map.of("prefix-target", "box", "origin", "o", "arbitration-role", "r");
    DeviceWrite write =
        new DeviceWrite(
            1, 2, GnmiText.operations(Lab.schema(), "replace /system = {'small':5}"), null);

    SetRequest.Builder expected = GnmiText.set("delete /system");
    expected.getPrefixBuilder().setTarget("box").setOrigin("o");
    expected
        .addUpdateBuilder()
        .setPath(GnmiText.path("/system/small"))
        .getValBuilder()
        .setIntVal(5);
    var master = expected.addExtensionBuilder().getMasterArbitrationBuilder();
    master.getRoleBuilder().setId("r");
    master.getElectionIdBuilder().setHigh(1).setLow(2);
    assertThat(SetEncoder.encode(Dialect.of(target("scalar", settings)), write))
        .containsExactly(expected.build());
  }

  @Test
  void aRateLimitLetsABurstGoAndBooksOneMoreMinute() {
    RateLimit limit = new RateLimit(2);
    Optional<Duration> now = Optional.of(Duration.ZERO);
    Optional<Duration> later = Optional.of(Duration.ofSeconds(61));

    assertThat(Stream.generate(() -> limit.reserve(0)).limit(5))
        .containsExactly(now, now, later, later, Optional.empty());
    assertThat(limit.reserve(Duration.ofMinutes(3).toNanos())).isEqualTo(now);
  }

  @Test
  void theManualNamesEveryPresetAndSetting() throws Exception {
    String manual = Files.readString(java.nio.file.Path.of("../docs/devices.md"));

    Dialect.presets().forEach(preset -> assertThat(manual).contains("| `" + preset + "` |"));
    Dialect.settings(target("", Map.of()))
        .forEach(
            (name, value) ->
                assertThat(manual)
                    .contains(
                        "| `" + name + "` | " + (value.isEmpty() ? "none" : "`" + value + "`")));
  }
}

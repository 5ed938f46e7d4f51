package io.lockstep.model.gnmi;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.gnmi.Notification;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Reading;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.tree.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NotificationReaderTest {
  private static final List<String> ELEMENTS =
      List.of(
          "system",
          "lab:ports",
          "port",
          "port[name=e]",
          "port[x=1]",
          "name",
          "mtu",
          "trunk",
          "uptime",
          "ntp",
          "v:x",
          "x[k=1]",
          "*",
          "data",
          "ietf-restconf:data");
  private static final List<String> SCALARS =
      List.of("100", "'e'", "'****'", "null", "[null]", "", "{");

  private final Random random = new Random(20261224);

  private String pick(List<String> options) {
    return options.get(random.nextInt(options.size()));
  }

  private String json(int depth) {
    int kind = depth == 0 ? 0 : random.nextInt(4);
    if (kind == 0) {
      return pick(SCALARS);
    }
    Stream<String> members =
        Stream.generate(() -> (kind == 1 ? "" : "'" + pick(ELEMENTS) + "':") + json(depth - 1));
    String inside = members.limit(random.nextInt(3)).collect(Collectors.joining(","));
    return kind == 1 ? "[" + inside + "]" : "{" + inside + "}";
  }

  @Test
  void anyAnswerIsAReadingWhoseContentsAreJsonWithoutMasks() {
    List<String> starts = List.of("", "/system", "/ports/port", "/ports/port[name=e]");
    int contents = 0;
    for (int i = 0; i < Integer.getInteger("rounds", 5_000); i++) {
      String path = pick(starts) + (random.nextBoolean() ? "/" + pick(ELEMENTS) : "");
      Notification answer =
          Notification.newBuilder()
              .addUpdate(GnmiText.update("/system/hostname", "'h'"))
              .addUpdate(GnmiText.update(path.isEmpty() ? "/" : path, json(4)))
              .build();
      Reading reading =
          new NotificationReader(Lab.schema(), true).read(List.of(Path.ROOT), List.of(answer));

      for (Reading.Gap gap : reading.gaps()) {
        if (gap.content() != null) {
          contents++;
          assertThat(gap.path().holdsValue()).as("%s", answer).isTrue();
          assertThat(ValueReader.verbatim(GnmiText.json(gap.content().text()).getJsonIetfVal()))
              .isEqualTo(gap.content());
        }
      }
    }
    assertThat(contents).isGreaterThan(100);
  }
}

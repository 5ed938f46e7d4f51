package io.lockstep.model.gnmi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.BadInput;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class StatusesTest {
  @Test
  void manyReasonsAreCounted() {
    List<String> reasons = Collections.nCopies(1_000, "/system/hostname: too long");
    String text = GnmiStatuses.of(new BadInput(BadInput.Kind.INVALID, reasons)).getDescription();

    long shown = text.lines().count() - 1;
    assertThat(text).startsWith(reasons.get(0)).endsWith("and " + (1_000 - shown) + " more");
    assertThat(text.length()).isLessThan(GnmiStatuses.MAX_DESCRIPTION_BYTES);
  }

  @Test
  void aLongReasonKeepsItsPlaceAndItsRule() {
    String reason = "/system/hostname: " + "😀".repeat(100_000) + " is too long";
    String text = GnmiStatuses.of(new BadInput(reason)).getDescription();

    assertThat(text).startsWith("/system/hostname: 😀").endsWith("😀 is too long");
    assertThat(3 * text.getBytes(UTF_8).length).isLessThan(GnmiStatuses.MAX_DESCRIPTION_BYTES);
  }
}

package io.lockstep.controller.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.v1.Check;
import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.TestModels;
import io.lockstep.model.change.Reading;
import io.lockstep.model.gnmi.NotificationReader;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a check makes of two answers of a device: the one before a wave, and one after. */
class ResolvedCheckTest {
  private static final Schema SCHEMA =
      Lab.compile(
          """
          module m {
            namespace "urn:m"; prefix m;
            identity kind; identity fibre { base kind; }
            list peer {
              config false; key id;
              leaf id { type string; }
              leaf up { type enumeration { enum yes; enum no; } }
              leaf n { type uint64; }
              leaf dbm { type decimal64 { fraction-digits 2; } }
              leaf via { type identityref { base kind; } }
              leaf-list tags { type string; }
              list log { leaf line { type string; } }
            }
          }
          """);

  @ParameterizedTest(name = "{0} {1}: {2} then {3}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          up   | stays yes | a=yes b=no  | a=yes b=yes       | holds
          up   | stays yes | a=yes b=no  | a=yes c=no        | holds
          up   | stays yes | a=yes b=odd | a=yes b=odd       | holds
          up   | stays yes | a=yes b=yes | a=yes b=no        | CHECK_FAILED /peer[id=b]/up was "yes", and is now "no"
          up   | stays yes | a=yes b=yes | a=yes             | CHECK_FAILED /peer[id=b]/up was "yes", and is now absent
          up   | stays yes | a=yes b=yes | a=odd b=no        | CHECK_FAILED /peer[id=b]/up
          up   | stays yes | a=yes b=yes | a=odd b=yes       | NO_DATA /peer[id=a]/up
          up   | stays yes | a=yes       | ``                | NO_DATA /peer/up: it matches nothing
          up   | stays yes | ``          | a=yes             | NO_DATA /peer/up: it matches nothing
          up   | after != 'no'  | a=yes  | a=no              | CHECK_FAILED was "yes", and is now "no"
          up   | after in ['yes', before] && ['x'].all(n, n != 'any') | a=no | a=yes | holds
          n    | after >= before * 0.9 | a=100 | a=90        | holds
          n    | after >= before * 0.9 | a=100 | a=89        | CHECK_FAILED /peer[id=a]/n was "100", and is now "89"
          n    | after >= before | a=5 | a=18446744073709551615 | holds
          n    | after >= before | a=5       | a=5 b=1       | NO_DATA /peer[id=b]/n: it has no baseline
          n    | after >= before | a=5 b=odd | a=5 b=1       | NO_DATA /peer[id=b]/n
          n    | after > 2       | a=5       | a=5 b=1       | CHECK_FAILED /peer[id=b]/n was absent, and is now "1"
          n    | after + before  | a=5       | a=5           | NO_DATA not true or false
          n    | 10 / after > 0  | a=5       | a=0           | NO_DATA /peer[id=a]/n
          dbm  | after > before - 3 | a=-7.5 | a=-10.49      | holds
          dbm  | after > before - 3 | a=-7.5 | a=-10.5       | CHECK_FAILED
          via  | after == 'fibre'   | a=m:fibre | a=m:fibre  | holds
          tags | 'x' in after       | a=x    | a=y           | CHECK_FAILED was ["x"], and is now ["y"]
          """)
  void judges(String leaf, String condition, String before, String after, String expected)
      throws BadInput {
    Check.Builder check = Check.newBuilder().setName("c").setPath("/peer/" + leaf);
    ResolvedCheck resolved =
        new ResolvedCheck(
            (condition.startsWith("stays ")
                    ? check.setStays(condition.substring("stays ".length()))
                    : check.setExpect(condition))
                .build(),
            "t",
            SCHEMA);
    String verdict = "holds";
    try {
      resolved.compare(resolved.baseline(answer(leaf, before)).values(), answer(leaf, after));
    } catch (CheckProblem problem) {
      verdict = problem.failure().getCause() + " " + problem.getMessage();
    }
    String[] parts = expected.split(" ", 2);
    assertThat(verdict).startsWith(parts[0]).contains(parts[parts.length - 1]);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"after != 'NO'", "'NO' == before || after == 'yes'", "!(after in ['no', 'NO'])"})
  void anExpressionMayNotCompareAnEnumerationWithANameThatItLacks(String expression) {
    Check check = Check.newBuilder().setPath("/peer/up").setExpect(expression).build();

    assertThatThrownBy(() -> new ResolvedCheck(check, "t", SCHEMA))
        .hasMessageContaining("\"NO\" is not one of yes, no");
  }

  @Test
  void anyDepthFindsALeafButNotOneWhoseEntriesHaveNoKeys() throws BadInput {
    Check.Builder check = Check.newBuilder().setStays("yes");

    assertThat(new ResolvedCheck(check.setPath("/.../up").build(), "t", SCHEMA).patterns())
        .hasToString("[/peer[id=*]/up]");
    assertThatThrownBy(() -> new ResolvedCheck(check.setPath("/.../line").build(), "t", SCHEMA))
        .hasMessageContaining("a list without keys");
  }

  @Test
  void thePathsOfRealModelsResolve() throws BadInput {
    Schema openConfig = TestModels.openConfig().schema();
    Check.Builder ports = Check.newBuilder().setStays("UP");
    ports.setPath("/interfaces/interface[name=*]/state/oper-status");
    Check.Builder routes = Check.newBuilder().setExpect("after >= before * 0.9");
    routes.setPath("/network-instances/.../prefixes/installed");

    assertThat(new ResolvedCheck(ports.build(), "t", openConfig).patterns()).hasSize(1);
    assertThat(new ResolvedCheck(routes.build(), "t", openConfig).patterns())
        .anyMatch(pattern -> pattern.toString().contains("/bgp/neighbors/neighbor["));
  }

  /** From words such as {@code a=yes}, each of which gives the leaf of one peer. */
  private static Reading answer(String leaf, String peers) {
    Notification.Builder notification = Notification.newBuilder();
    for (String peer : peers.isEmpty() ? new String[0] : peers.split(" ", -1)) {
      String[] parts = peer.split("=", 2);
      String json =
          "{\"m:peer\":[{\"id\":\"%s\",\"%s\":\"%s\"}]}".formatted(parts[0], leaf, parts[1]);
      notification.addUpdateBuilder().getValBuilder().setJsonIetfVal(ByteString.copyFromUtf8(json));
    }
    return NotificationReader.withState(SCHEMA)
        .read(List.of(Path.ROOT), List.of(notification.build()));
  }
}

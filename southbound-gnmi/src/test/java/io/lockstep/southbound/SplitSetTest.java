package io.lockstep.southbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.gnmi.GnmiText;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** What a device holds between the parts of a Set that passes its message size. */
@ParameterizedClass
@ValueSource(strings = {"generic", "scalar", "sonic"})
class SplitSetTest extends SessionFixture {
  private static final String STATEMENTS = "/routing/policy[name=p]/statement";

  @Parameter String dialect;

  @BeforeEach
  void connect() throws IOException {
    start(Fleet.of(1).skipValidation().appendToLeafLists());
    open(target(dialect, "message-size=1KiB"));
  }

  private static String array(IntStream numbers, IntFunction<String> entry) {
    return numbers.mapToObj(entry).collect(Collectors.joining(",", "[", "]"));
  }

  private static String ports(int from, int to, String text) {
    String form = "{'name':'e%d','mtu':100,'description':'" + text.repeat(80) + "'}";
    return "{'port':" + array(IntStream.range(from, to), form::formatted) + "}";
  }

  private void assertPartsLeaveNoHole(String... lines) {
    List<Branch> trees = changeKnowingTheDevice(GnmiText.operations(schema, lines));
    assertThat(trees).hasSizeGreaterThan(2);
    assertNoHole(trees);
  }

  @Test
  void aReplaceDeletesOnlyWhatGoes() {
    change("replace /ports = " + ports(0, 20, "a"));
    device.addUnmodeled("/ports/acme:fabric", "1");
    device.refuseDeletes("/ports/port[name=e19]");

    assertPartsLeaveNoHole("replace /ports = " + ports(2, 22, "b"));
    assertPartsLeaveNoHole("replace / = {'lab:ports':" + ports(4, 24, "c") + "}");
  }

  @Test
  void anEntryThatMovesIsDeletedAndWrittenInOnePart() {
    IntFunction<String> statement = "{'name':'s%d','accept':[null]}"::formatted;
    change("update " + STATEMENTS + " = " + array(IntStream.range(0, 30), statement));

    assertPartsLeaveNoHole(
        "replace "
            + STATEMENTS
            + " = "
            + array(IntStream.range(0, 30).map(i -> 30 - i), statement));
    assertPartsLeaveNoHole(
        IntStream.range(1, 30)
            .mapToObj(i -> STATEMENTS + "[name=s" + i + "]")
            .flatMap(entry -> Stream.of("delete " + entry, "update " + entry + "/accept = [null]"))
            .toArray(String[]::new));
  }

  @Test
  void aLeafListIsDeletedAndWrittenInOnePart() {
    String form = "{'name':'e%d','trunk':[1,2]}";
    change("update /ports/port = " + array(IntStream.range(0, 30), form::formatted));

    String update = array(IntStream.range(0, 30), form.replace("1,2", "3")::formatted);
    assertPartsLeaveNoHole(
        Stream.concat(
                IntStream.range(0, 30).mapToObj("delete /ports/port[name=e%d]/trunk"::formatted),
                Stream.of("update /ports/port = " + update))
            .toArray(String[]::new));
  }
}

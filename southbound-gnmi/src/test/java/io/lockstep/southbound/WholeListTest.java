package io.lockstep.southbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.gnmi.GnmiText;
import io.lockstep.model.tree.Node.Branch;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Lemming and Clixon refuse a delete of a list without its keys, and ONOS's server answers OK and
 * keeps the list. The last two also ignore a delete of the root.
 */
class WholeListTest {
  private static final Branch HELD =
      Lab.tree(
          "{'lab:system':{'hostname':'a'},"
              + "'lab:ports':{'port':[{'name':'e1'},{'name':'e2'}]}}");

  private static List<String> deletes(String dialect, Branch held, String line) throws BadInput {
    TargetSpec target =
        TargetSpec.newBuilder()
            .setDialect(dialect)
            .putDialectSettings("module-prefixes", "off")
            .build();
    DeviceWrite write = new DeviceWrite(1, 1, GnmiText.operations(Lab.schema(), line), null, held);
    List<SetRequest> sets = SetEncoder.encode(Dialect.of(target), write);
    assertThat(sets).hasSize(1);
    return sets.get(0).getDeleteList().stream().map(GnmiText::text).toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"generic", "scalar"})
  void aListIsEmptiedEntryByEntry(String dialect) throws BadInput {
    for (String line : List.of("delete /ports/port", "replace /ports/port = []")) {
      assertThat(deletes(dialect, HELD, line))
          .containsExactly("/ports/port[name=e1]", "/ports/port[name=e2]");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"generic", "scalar"})
  void aListWithoutEntriesNeedsNoDelete(String dialect) throws BadInput {
    assertThat(deletes(dialect, HELD, "delete /vlans/vlan")).isEmpty();
    assertThat(deletes(dialect, HELD, "replace /vlans/vlan = []")).isEmpty();
    assertThat(deletes(dialect, HELD, "replace /vlans/vlan = [{'id':1}]")).isEmpty();
  }

  @Test
  void aListWhoseEntriesAreNotKnownIsDeletedAsAWhole() throws BadInput {
    assertThat(deletes("generic", null, "delete /ports/port")).containsExactly("/ports/port");
  }

  @Test
  void leafByLeafTheRootIsEmptiedNodeByNode() throws BadInput {
    for (String line : List.of("delete /", "replace / = {}")) {
      assertThat(deletes("scalar", HELD, line)).containsExactlyInAnyOrder("/ports", "/system");
      assertThat(deletes("generic", HELD, line)).containsExactly("/");
    }
  }
}

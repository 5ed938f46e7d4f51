package io.lockstep.model.gnmi;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Reading;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.tree.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The kinds of answer that public reports about real devices show. */
class DeviceAnswersTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          a list of one as an object        | /ports          | {'port':{'name':'e1','mtu':100}}                 | {'ports':{'port':[{'name':'e1','mtu':100}]}}
          an entry at its list's path       | /ports/port     | {'name':'e1'}                                    | {'ports':{'port':[{'name':'e1'}]}}
          entries by their keys             | /ports          | {'port':{'e1':{'name':'e1'},'e2':{'name':'e2'}}} | {'ports':{'port':[{'name':'e1'},{'name':'e2'}]}}
          a tree from the root              | /system/timers  | {'lab:system':{'timers':{'hold':99}}}            | {'system':{'timers':{'hold':99}}}
          the same at a leaf                | /system/hostname| {'system':{'hostname':'h'}}                      | {'system':{'hostname':'h'}}
          a container in an array           | /system         | [{'hostname':'h'}]                               | {'system':{'hostname':'h'}}
          an empty presence as [null]       | /system         | {'dhcp-client':[null]}                           | {'system':{'dhcp-client':{}}}
          JSON in a JSON string             | /system         | '{\\'hostname\\':\\'h\\'}'                       | {'system':{'hostname':'h'}}
          a leaf without quotes             | /system/hostname| leaf 1                                           | {'system':{'hostname':'leaf 1'}}
          an address without quotes         | /system/hostname| 10.0.0.1                                         | {'system':{'hostname':'10.0.0.1'}}
          a number for a string             | /system/hostname| 100                                              | {'system':{'hostname':'100'}}
          nulls for what is not set         | /system         | {'hostname':'h','tag':null,'timers':null,'dns':null} | {'system':{'hostname':'h'}}
          an empty string for a subtree     | /ports          | ''                                               | {}
          an empty array for a container    | /ports          | []                                               | {}
          an empty object for a list        | /               | {'lab:ports':{'port':{}}}                        | {}
          the type empty as an object       | /system         | {'locked':{}}                                    | {'system':{'locked':[null]}}
          the type empty as true            | /system         | {'locked':true}                                  | {'system':{'locked':[null]}}
          the type empty as text            | /system         | {'locked':'[ null ]'}                            | {'system':{'locked':[null]}}
          false for an unset type empty     | /system         | {'locked':false,'hostname':'h'}                  | {'system':{'hostname':'h'}}
          a boolean in capitals             | /ports/port[name=e] | {'portfast':'True'}                          | {'ports':{'port':[{'name':'e','portfast':true}]}}
          a boolean as a number             | /ports/port[name=e] | {'portfast':0}                               | {'ports':{'port':[{'name':'e','portfast':false}]}}
          an enum in capitals               | /ports/port[name=e] | {'role':'UPLINK'}                            | {'ports':{'port':[{'name':'e','role':'uplink'}]}}
          a hexadecimal number              | /system/timers  | {'hold':'0xFF'}                                  | {'system':{'timers':{'hold':255}}}
          a decimal that was a float        | /system         | {'power':0.31400001049041748}                    | {'system':{'power':'0.314'}}
          a member twice in a leaf-list     | /system         | {'dns':['b','a','b']}                            | {'system':{'dns':['b','a']}}
          null for a presence container     | /system         | {'hostname':'h','ntp':null}                      | {'system':{'hostname':'h'}} unknown /system/ntp
          null for the type empty           | /system         | {'hostname':'h','locked':null}                   | {'system':{'hostname':'h'}} unknown /system/locked
          an empty object at the type empty | /system/locked  | {}                                               | {} unknown /system/locked
          a decimal with too many digits    | /system         | {'hostname':'h','power':0.3145}                  | {'system':{'hostname':'h'}} unknown /system/power
          an entry that has no key          | /               | {'lab:ports':{'port':{'e1':{'mtu':100}}}}        | {} unknown /ports/port
          """)
  void anAnswerIsReadWhereItsMeaningIsPlain(String kind, String path, String json, String read) {
    assertThat(read(path, answer(GnmiText.update(path, json)))).isEqualTo(read);
  }

  @Test
  void aValueWithoutAPathIsAtThePathThatWasAskedFor() {
    assertThat(read("/system/timers", answer(GnmiText.update("/", "{'hold':99}"))))
        .isEqualTo("{'system':{'timers':{'hold':99}}}");
  }

  @Test
  void aBlankValueDoesNotProveThatANodeWithoutContentIsAbsent() {
    for (String path : List.of("/system/dhcp-client", "/system/locked")) {
      Update noValue = Update.newBuilder().setPath(GnmiText.path(path)).build();
      for (Update update : List.of(noValue, GnmiText.update(path, "null"))) {
        assertThat(read(path, answer(update))).isEqualTo("{} unknown " + path);
        assertThat(read("/system", answer(GnmiText.update("/system/hostname", "'h'"), update)))
            .isEqualTo("{'system':{'hostname':'h'}} unknown " + path);
      }
    }
    Update blank = GnmiText.update("/system/dhcp-client", "null");
    assertThat(read("/system", answer(blank, GnmiText.update("/system/dhcp-client/lease", "5"))))
        .isEqualTo("{'system':{'dhcp-client':{'lease':5}}}");
  }

  @Test
  void aPathMayRepeatItsPrefix() {
    var answer =
        answer(GnmiText.update("/system/hostname", "'h'")).setPrefix(GnmiText.path("/system"));
    assertThat(read("/system", answer)).isEqualTo("{'system':{'hostname':'h'}}");
  }

  @Test
  void aPathMayBeInTheObsoleteField() {
    Update.Builder update = GnmiText.update("/", "100").toBuilder();
    update.getPathBuilder().addAllElement(List.of("ports", "port[name='ge-0/0/1']", "mtu"));
    assertThat(read("/", answer(update.build())))
        .isEqualTo("{'ports':{'port':[{'name':'ge-0/0/1','mtu':100}]}}");
  }

  @Test
  void aSubtreeMayComeAsTextWithAByteOrderMarkAndAZero() {
    ByteString text = ByteString.copyFromUtf8("\uFEFF{\"hostname\":\"h\"}\0");
    for (TypedValue.Builder value :
        List.of(
            TypedValue.newBuilder().setBytesVal(text),
            TypedValue.newBuilder().setAsciiValBytes(text),
            TypedValue.newBuilder().setJsonVal(text))) {
      Update update = Update.newBuilder().setPath(GnmiText.path("/system")).setVal(value).build();
      assertThat(read("/system", answer(update))).isEqualTo("{'system':{'hostname':'h'}}");
    }
  }

  @Test
  void aLeafListMayComeMemberByMember() {
    assertThat(
            read(
                "/",
                answer(
                    GnmiText.update("/system/dns", "'b'"), GnmiText.update("/system/dns", "'a'"))))
        .isEqualTo("{'system':{'dns':['b','a']}}");
    String trunk = "/ports/port[name=e]/trunk";
    assertThat(read("/", answer(GnmiText.update(trunk, "7"), GnmiText.update(trunk, "'all'"))))
        .isEqualTo("{'ports':{'port':[{'name':'e'}]}} unknown " + trunk);
  }

  private static Notification.Builder answer(Update... updates) {
    return Notification.newBuilder().addAllUpdate(List.of(updates));
  }

  private static String read(String asked, Notification.Builder answer) {
    Path path =
        Lab.unchecked(
            () -> PathResolver.exact(Lab.schema(), PathResolver.NO_PREFIX, GnmiText.path(asked)));
    Reading reading =
        new NotificationReader(Lab.schema(), true).read(List.of(path), List.of(answer.build()));
    return JsonWriter.plain(Path.ROOT, reading.root()).replace('"', '\'')
        + reading.gaps().stream()
            .map(gap -> " unknown " + gap.path())
            .collect(Collectors.joining());
  }
}

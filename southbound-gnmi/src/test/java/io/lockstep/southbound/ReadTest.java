package io.lockstep.southbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Status.Code;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Reading;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.simulator.Fleet;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What whole and narrow reads prove about a simulated device, and how many Gets they take. */
class ReadTest extends SessionFixture {
  private static final String PORT = "/ports/port[name=e]";
  private static final String NEW_PORT = "/ports/port[name=new]";

  private long getsBefore;

  @BeforeEach
  void connect() throws IOException {
    start(Fleet.of(1));
    open(target("generic"));
    change("update " + PORT + "/description = 'd'", "update /system/hostname = 'h'");
  }

  /** Since it was last asked. */
  private long gets() {
    long gets = device.getCount() - getsBefore;
    getsBefore += gets;
    return gets;
  }

  private Reading whole() {
    return session.read(schema).join();
  }

  private Kind outcomeOfRead() {
    return session.read(schema, paths(PORT), intent.root()).join().outcome().kind();
  }

  @Test
  void aNewEntryTakesOneGetOnceTheDeviceHasShownThatItAnswers() {
    for (int expected : new int[] {2, 1}) {
      Reading reading = read(NEW_PORT + "/mtu");
      assertThat(gets()).isEqualTo(expected);
      assertThat(gaps(reading)).isEmpty();
      assertThat(reading.paths().paths()).containsExactly(path(NEW_PORT));
      assertThat(shown(reading, NEW_PORT)).isEqualTo("absent");
    }
  }

  @Test
  void leavesOfExistingEntriesTakeOneGetAndShowNoDefault() {
    Reading reading = read(PORT + "/mtu", PORT + "/portfast", "/system/hostname");

    assertThat(gets()).isOne();
    assertThat(shown(reading, PORT)).isEqualTo("{'name':'e','description':'d'}");
    assertThat(shown(reading, "/system/hostname")).isEqualTo("'h'");
  }

  @Test
  void theEntryAboveANewEntryIsSettledToo() {
    assertThat(shown(read(PORT + "/unit[index=1]/mtu"), PORT)).isEqualTo("{'name':'e'}");
    assertThat(gets()).isEqualTo(2);

    device.delete(PORT);
    Reading reading = read(PORT + "/unit[index=1]/mtu");
    assertThat(gaps(reading)).isEmpty();
    assertThat(reading.paths().covers(path(PORT))).isTrue();
    assertThat(shown(reading, PORT)).isEqualTo("absent");
  }

  @Test
  void aLeafOfALargeEntryIsReadAlone() {
    String units =
        IntStream.range(0, 300)
            .mapToObj("{'index':%d}"::formatted)
            .collect(Collectors.joining(","));
    change("update " + PORT + "/unit = [" + units + "]");

    assertThat(shown(read(PORT + "/description"), PORT))
        .isEqualTo("{'name':'e','description':'d'}");
    assertThat(shown(read(PORT + "/portfast"), PORT)).isEqualTo("{'name':'e'}");
    assertThat(gets()).isEqualTo(3);
  }

  @Test
  void manyPathsAreReadAtTheirAncestor() {
    String[] ports =
        IntStream.range(0, ReadPlan.MAX_PATHS)
            .mapToObj("/ports/port[name=%d]"::formatted)
            .toArray(String[]::new);

    assertThat(read(NEW_PORT, ports).paths().paths()).containsExactly(path("/ports"));
    assertThat(gets()).isOne();
  }

  @Test
  void entriesOfAUserOrderedListComeInTheDevicesOrder() {
    String list = "/routing/policy[name=p]/statement";
    change("update " + list + " = [{'name':'z','accept':[null]},{'name':'a','accept':[null]}]");

    assertThat(shown(read(list + "[name=a]", list + "[name=z]"), list))
        .containsSubsequence("'z'", "'a'");
  }

  @Test
  void aDeviceThatRestartedEmptyProvesItAtTheRoot() {
    device.restartEmpty();
    open(target("generic"));
    Reading reading = read(PORT + "/description", NEW_PORT);

    assertThat(gaps(reading)).isEmpty();
    assertThat(reading.root()).isEqualTo(Branch.EMPTY);
    assertThat(reading.paths().covers(path(PORT))).isTrue();
  }

  @Test
  void aDeviceThatSaysNotFoundToEverythingProvesNoAbsence() {
    read(PORT);
    device.failReads(Code.NOT_FOUND);

    assertThat(gaps(read(PORT + "/description"))).containsExactly("NOT_FOUND " + PORT);
    assertThat(gaps(read(NEW_PORT + "/mtu"))).containsExactly("NOT_FOUND " + NEW_PORT);
    assertThat(gaps(whole())).containsExactly("NOT_FOUND /");
  }

  @ParameterizedTest
  @EnumSource(names = {"UNIMPLEMENTED", "INVALID_ARGUMENT", "PERMISSION_DENIED"})
  void aNodeThatFailsIsNamedAndTheRestIsKept(Code code) {
    device.failReads(code, "/ports");
    Reading narrow = read(PORT + "/description", "/system/hostname");
    assertThat(gaps(narrow)).containsExactly("UNREAD " + PORT);
    assertThat(shown(narrow, "/system/hostname")).isEqualTo("'h'");

    open(target("generic", "get-root=top-level"));
    assertThat(gaps(whole())).containsExactly("UNREAD /ports");
    assertThat(whole().skipped())
        .containsExactly("/ports: " + code + ": the device was told to fail reads");
    assertThat(shown(whole(), "/")).isEqualTo("{'system':{'hostname':'h'}}");

    device.failReads(code);
    assertThatThrownBy(this::whole).hasMessageContaining(code.name());
  }

  @ParameterizedTest
  @CsvSource({"UNAVAILABLE,BUSY", "UNAUTHENTICATED,DENIED", "INTERNAL,ACCEPTED"})
  void theOutcomeSaysWhetherAnotherTryMayShowMore(Code code, Kind outcome) {
    device.failReads(code);
    assertThat(outcomeOfRead()).isEqualTo(outcome);
  }

  @Test
  void aDeviceThatIsSlowOrGoneHasNotSaidAllThatItWill() {
    device.lag(Duration.ofHours(1));
    open(target("generic", "get-timeout=20ms"));
    assertThat(outcomeOfRead()).isEqualTo(Kind.TIMED_OUT);

    device.down();
    assertThat(outcomeOfRead()).isEqualTo(Kind.DISCONNECTED);
    open(target("generic"));
    assertThat(outcomeOfRead()).isEqualTo(Kind.UNREACHABLE);
  }

  @Test
  void answersInRestconfsWrapperAreUnderstood() {
    device.wrapAnswers();
    assertSame(read());

    Reading reading = read(PORT + "/description", NEW_PORT + "/mtu");
    assertThat(gaps(reading)).isEmpty();
    assertThat(shown(reading, "/ports/port")).isEqualTo("[{'name':'e','description':'d'}]");
  }

  @Test
  void aNativeTreeProvesNothing() {
    device.answerNatively();

    assertThatThrownBy(this::whole)
        .hasMessageContainingAll("nothing in the device's answer fits the model", "configuration");
    assertThat(gaps(read(PORT + "/description", NEW_PORT)))
        .containsExactly("UNREAD " + PORT, "UNREAD " + NEW_PORT);
  }

  @ParameterizedTest
  @CsvSource({
    "get-type=config,' 1'",
    "get-encoding=proto,''",
    "get-type=all,''",
    "read-with=subscribe,''"
  })
  void masksAndWhatMayBeStateAreNotOfferedForWritingBack(String setting, String content) {
    device.mask(PORT + "/description");
    device.addUnmodeled(PORT + "/fec", "1");
    open(target("generic", setting));

    for (Reading reading : new Reading[] {whole(), read(PORT + "/description")}) {
      assertThat(gaps(reading))
          .containsExactly("MISFIT " + PORT + "/description", "MISFIT " + PORT + "/fec" + content);
      assertThat(shown(reading, PORT)).isEqualTo("{'name':'e'}");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"get-root=whole", "get-encoding=proto", "read-with=subscribe", "wrapped"})
  void whateverIsExpectedANarrowReadShowsWhatTheDeviceHolds(String how) throws IOException {
    long seed = Long.getLong("seed", System.nanoTime());
    System.out.println("seed " + seed);
    Random random = new Random(seed);
    RandomChanges changes = new RandomChanges(random);
    fleet.close();
    start(Fleet.of(1).skipValidation());
    if (how.equals("wrapped")) {
      device.wrapAnswers();
    }
    open(how.equals("wrapped") ? target("generic") : target("generic", how));
    Branch expected = Branch.EMPTY;
    for (int i = 0; i < Integer.getInteger("rounds", 60); i++) {
      assertThat(send(write(changes.next()))).isEqualTo(WriteOutcome.ACCEPTED);
      Branch held = device.tree();
      expected = random.nextBoolean() ? expected : held;
      List<Path> paths = write(changes.next()).operations().stream().map(Operation::path).toList();
      Reading reading = session.read(schema, paths, expected).join().reading();

      if (!held.children().isEmpty()) {
        assertThat(reading.gaps()).isEmpty();
      }
      for (Path path : paths) {
        assertThat(reading.paths().covers(path)).isTrue();
        assertThat(json(reading.root(), path)).as("%s", path).isEqualTo(json(held, path));
        for (Path above = path; !above.isRoot(); above = Trees.enclosing(above)) {
          assertThat(Trees.find(reading.root(), above) == null)
              .isEqualTo(Trees.find(held, above) == null);
        }
      }
    }
  }

  private static String json(Branch root, Path path) {
    Node node = Trees.find(root, path);
    return node == null ? "absent" : JsonWriter.ietf(path, node);
  }

  @Test
  void aDeviceWithoutGetIsReadWithSubscriptions() {
    open(target("generic", "read-with=subscribe", "get-encoding=proto"));
    assertSame(read());

    Reading reading = read(PORT + "/mtu", NEW_PORT + "/mtu");
    assertThat(gaps(reading)).isEmpty();
    assertThat(shown(reading, "/ports/port")).isEqualTo("[{'name':'e','description':'d'}]");
    assertThat(gets()).isZero();

    device.failReads(Code.UNAVAILABLE);
    assertThat(outcomeOfRead()).isEqualTo(Kind.BUSY);
  }
}

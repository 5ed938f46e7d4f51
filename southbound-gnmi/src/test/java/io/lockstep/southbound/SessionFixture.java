package io.lockstep.southbound;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.Reading;
import io.lockstep.model.gnmi.GnmiText;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.FleetOptions;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;

/** A session with one simulated device, and the intent that was sent through it. */
abstract class SessionFixture {
  final Map<String, byte[]> secrets = new ConcurrentHashMap<>();
  final AtomicInteger losses = new AtomicInteger();
  volatile Instant now = Instant.parse("2030-01-01T00:00:00Z");
  final GnmiConnector connector = new GnmiConnector(this::secret, RefusedLogins.NONE, () -> now);

  Schema schema = Lab.schema();
  Fleet fleet;
  Device device;
  DeviceSession session;
  Config intent = Config.EMPTY;

  private byte[] secret(String reference) throws BadInput {
    if (!secrets.containsKey(reference)) {
      throw new BadInput(reference + " is not set");
    }
    return secrets.get(reference);
  }

  void start(FleetOptions options) throws IOException {
    fleet = options.model(schema).start();
    device = fleet.device(0);
  }

  /** A target for the device, with dialect settings given as NAME=VALUE. */
  TargetSpec.Builder target(String dialect, String... settings) {
    TargetSpec.Builder target =
        TargetSpec.newBuilder().setName("t").setAddress(device.address()).setDialect(dialect);
    target.getSecurityBuilder().setInsecure(true);
    target.putDialectSettings("connect-timeout", "2m").putDialectSettings("set-timeout", "2m");
    for (String setting : settings) {
      String[] parts = setting.split("=", 2);
      target.putDialectSettings(parts[0], parts[1]);
    }
    return target;
  }

  void open(TargetSpec.Builder target) {
    if (session != null) {
      session.close();
    }
    session = connector.open(target.build(), losses::incrementAndGet);
  }

  DeviceWrite write(String... lines) {
    return new DeviceWrite(1, 1, GnmiText.operations(schema, lines), null);
  }

  WriteOutcome send(DeviceWrite write) {
    return session.write(write, () -> true).join();
  }

  /** Sends a change, after which the device must hold exactly the intent. */
  void change(String... lines) {
    change(GnmiText.operations(schema, lines));
  }

  void change(List<Operation> operations) {
    assertThat(send(new DeviceWrite(1, 1, operations, null))).isEqualTo(WriteOutcome.ACCEPTED);
    expect(operations);
  }

  /**
   * Sends a change that is planned from what the device holds. Returns the device's tree before
   * each part, and at the end.
   */
  List<Branch> changeKnowingTheDevice(List<Operation> operations) {
    List<Branch> trees = new CopyOnWriteArrayList<>();
    DeviceWrite write = new DeviceWrite(1, 1, operations, null, device.tree());
    assertThat(session.write(write, () -> trees.add(device.tree())).join())
        .isEqualTo(WriteOutcome.ACCEPTED);
    expect(operations);
    trees.add(device.tree());
    return trees;
  }

  /**
   * Requires that each value in both the first and the last tree is also in every tree between
   * them.
   */
  static void assertNoHole(List<Branch> trees) {
    Trees.forEachTip(
        Path.ROOT,
        trees.get(0),
        (path, node) -> {
          if (Trees.find(trees.get(trees.size() - 1), path) != null) {
            assertThat(trees).as("%s", path).allMatch(tree -> Trees.find(tree, path) != null);
          }
        });
  }

  private void expect(List<Operation> operations) {
    // As the log would store them, since only what a transaction wrote is sent again.
    intent = intent.apply(OperationReader.read(OperationWriter.write(operations), 1));
    assertSame(device.tree());
  }

  void assertSame(Branch actual) {
    assertThat(JsonWriter.ietf(Path.ROOT, actual))
        .isEqualTo(JsonWriter.ietf(Path.ROOT, intent.root()));
  }

  Branch read() {
    Reading reading = session.read(schema).join();
    assertThat(reading.skipped()).isEmpty();
    return reading.root();
  }

  /** A narrow read of text paths that the device answers, with the intent as what is expected. */
  Reading read(String first, String... more) {
    DeviceSession.ReadResult result =
        session.read(schema, paths(first, more), intent.root()).join();
    assertThat(result.outcome()).isEqualTo(WriteOutcome.ACCEPTED);
    assertThat(paths(first, more)).allMatch(result.reading().paths()::covers);
    return result.reading();
  }

  List<Path> paths(String first, String... more) {
    return Lists.asList(first, more).stream().map(this::path).toList();
  }

  Path path(String text) {
    return Lab.unchecked(
        () -> PathResolver.write(schema, PathResolver.NO_PREFIX, GnmiText.path(text)));
  }

  /** As JSON with single quotes, or "absent". */
  String shown(Reading reading, String textPath) {
    Node node = Trees.find(reading.root(), path(textPath));
    return node == null ? "absent" : JsonWriter.plain(path(textPath), node).replace('"', '\'');
  }

  /** Formats each gap as its cause, its path, and any content with single quotes. */
  static List<String> gaps(Reading reading) {
    return reading.gaps().stream()
        .map(
            gap ->
                gap.cause()
                    + " "
                    + gap.path()
                    + (gap.content() == null ? "" : " " + gap.content().text().replace('"', '\'')))
        .toList();
  }

  @AfterEach
  void stop() {
    connector.close();
    if (fleet != null) {
      fleet.close();
    }
  }
}

package io.lockstep.cli.serve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lockstep.api.v1.ListModelsRequest;
import io.lockstep.api.v1.ModelServiceGrpc;
import io.lockstep.cli.Processes;
import io.lockstep.cli.client.CallFailed;
import io.lockstep.cli.client.Client;
import io.lockstep.controller.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a real node loads, with both engines on its class path. */
@Tag("integration")
@Tag("long")
class EnginesTest {
  private static final String ATOMIX = "io.atomix.";
  private static final String KRYO = "com.esotericsoftware.";

  @TempDir Path scratch;

  @Test
  void aNodeOnRatisLoadsNothingOfAtomix() throws IOException {
    assertThat(classesLoadedBy("ratis"))
        .anyMatch(line -> line.startsWith("org.apache.ratis."))
        .noneMatch(line -> line.startsWith(ATOMIX) || line.startsWith(KRYO));
  }

  @Test
  void aNodeOnAtomixNeedsNeitherItsNettyNorItsGuava() throws IOException {
    assertThat(classesLoadedBy("atomix"))
        .anyMatch(line -> line.startsWith(ATOMIX))
        .anyMatch(line -> line.startsWith(KRYO))
        .noneMatch(line -> line.contains("-4.1.27.") || line.contains("guava-22"));
  }

  /** Each with the jar that it came from, up to when the node has made its first entry. */
  private List<String> classesLoadedBy(String engine) throws IOException {
    Path classes = scratch.resolve("classes");
    String address = Ports.freeAddress();
    try (Processes processes = new Processes(scratch);
        Client client = Client.connect(address)) {
      processes.start(
          engine,
          "serve --engine %s --data '%s' --listen %s --http 127.0.0.1:0"
              .formatted(engine, scratch.resolve("data"), address),
          "-Xlog:class+load:file=" + classes + ":none");
      await()
          .atMost(Duration.ofMinutes(2))
          .failFast(processes::requireNoneCrashed)
          .ignoreException(CallFailed.class)
          .until(
              () ->
                  client
                          .read(
                              ModelServiceGrpc.getListModelsMethod(),
                              ListModelsRequest.getDefaultInstance())
                          .getModelsCount()
                      > 0);
    }
    return Files.readAllLines(classes);
  }
}

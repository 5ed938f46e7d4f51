package io.lockstep.controller;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import io.grpc.MethodDescriptor;
import io.lockstep.simulator.Fleet;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds docs/api.md to the product. */
class ApiExampleTest extends OneNode {
  private static final Path PAGE = Path.of("..", "docs", "api.md");

  /** The module api-proto, what it depends on, and gRPC's transport. */
  private static final Pattern LIBRARY =
      Pattern.compile(".*/(api-proto|io/grpc|io/netty|io/perfmark|com/google)/.*");

  @Test
  void theJavaExampleRunsWithApiProtoAlone(@TempDir Path folder)
      throws IOException, InterruptedException {
    Matcher example =
        Pattern.compile("```java\n(.*?)```", Pattern.DOTALL).matcher(Files.readString(PAGE));
    assertThat(example.find()).isTrue();
    Path source = Files.writeString(folder.resolve("Example.java"), example.group(1));
    String classPath =
        Splitter.on(File.pathSeparator)
            .splitToStream(System.getProperty("java.class.path"))
            .filter(LIBRARY.asMatchPredicate())
            .collect(Collectors.joining(File.pathSeparator));
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();

    try (Fleet fleet = Fleet.start(2)) {
      api.add(fleet);
      Process run =
          new ProcessBuilder(
                  java,
                  "-XX:TieredStopAtLevel=1",
                  "-cp",
                  classPath,
                  source.toString(),
                  cluster.address("n1"))
              .redirectErrorStream(true)
              .start();
      String output = new String(run.getInputStream().readAllBytes(), UTF_8);

      assertThat(run.waitFor()).as(output).isZero();
      assertThat(output).contains("Transaction " + lastTransaction() + " is APPLIED");
      assertThat(fleet.devices())
          .allSatisfy(
              device ->
                  assertThat(device.value("/interfaces/interface[name=eth1]/mtu"))
                      .contains("9000"));
    }
  }

  @Test
  void theReferenceNamesEveryCall() throws IOException {
    assertThat(Files.readString(PAGE))
        .contains(
            cluster.node("n1").methods().stream()
                .filter(method -> method.getFullMethodName().matches("(lockstep\\.v1|gnmi)\\..*"))
                .map(MethodDescriptor::getBareMethodName)
                .map(name -> "`" + name + "`")
                .toList());
  }
}

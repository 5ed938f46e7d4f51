package io.lockstep.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs both scripts in a small source tree, with stand-ins for Maven and Java. */
@Tag("integration")
class LauncherTest {
  private static final String MAVEN =
      """
      echo built >> "$TREE/builds"
      echo "build output"
      [ ! -e "$TREE/broken" ] || exit 1
      mkdir -p cli/target/lockstep/lib
      cp -R cli/src/archive/bin cli/target/lockstep/
      """;

  private static final String JAVA =
      """
      for word; do
        case $word in -XX:SharedArchiveFile=*.new) echo classes > "${word#*=}" ;; esac
      done
      echo "pid $$"
      printf '%s\\n' "$@"
      case $* in *fail) exit 7 ;; esac
      """;

  private record Run(long pid, int exit, List<String> out, String err) {}

  @TempDir Path folder;
  private Path tree;

  @BeforeEach
  void makeTree() throws IOException {
    tree = folder.toRealPath().resolve("a tree");
    for (String script : List.of("lockstep", "cli/src/archive/bin/lockstep")) {
      Files.createDirectories(tree.resolve(script).getParent());
      Files.copy(
          Shell.PROJECT.resolve(script), tree.resolve(script), StandardCopyOption.COPY_ATTRIBUTES);
    }
    Files.createDirectories(tree.resolve("cli/src/main"));
    for (String file : List.of("pom.xml", "cli/pom.xml", "cli/src/main/A.java")) {
      Files.createFile(tree.resolve(file));
    }
    Path tools = Files.createDirectory(folder.resolve("bin"));
    assertThat(
            Files.writeString(tools.resolve("mvn"), "#!/bin/sh\n" + MAVEN)
                .toFile()
                .setExecutable(true))
        .isTrue();
    assertThat(
            Files.writeString(tools.resolve("java"), "#!/bin/sh\n" + JAVA)
                .toFile()
                .setExecutable(true))
        .isTrue();
  }

  @Test
  void severalAtOnceBuildOnceAndEachBecomesTheJvm() throws Exception {
    List<Process> started = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      started.add(start("set", "two words", "*"));
    }
    for (Process process : started) {
      Run run = finish(process);
      assertThat(run.out)
          .startsWith("pid " + run.pid)
          .endsWith("io.lockstep.cli.Lockstep", "set", "two words", "*");
      assertThat(run.out)
          .contains("-XX:TieredStopAtLevel=1")
          .anyMatch(option -> option.startsWith("-XX:SharedArchiveFile="));
    }
    assertThat(builds()).isEqualTo(1);
  }

  @Test
  void aServerGetsTheFullCompilerAndTheUsersOptions() throws Exception {
    Run run = finish(start("serve", "fail"));
    assertThat(run.exit).isEqualTo(7);
    assertThat(run.err).contains("build output");
    assertThat(run.out)
        .contains("-Xmx1g", "-Da=*")
        .doesNotContain("-XX:TieredStopAtLevel=1", "build output");
  }

  @Test
  void aChangedSourceIsBuiltAndAFailedBuildRunsNothing() throws Exception {
    finish(start("get"));
    assertThat(finish(start("get")).err).isEmpty();
    Files.setLastModifiedTime(
        tree.resolve("cli/src/main/A.java"), FileTime.from(Instant.now().plusSeconds(60)));
    Files.createFile(tree.resolve("broken"));
    Run run = finish(start("get"));
    assertThat(run.exit).isEqualTo(1);
    assertThat(run.out).isEmpty();
    assertThat(run.err).contains("error: the build failed");
    assertThat(builds()).isEqualTo(2);
  }

  private Process start(String... args) throws IOException {
    ProcessBuilder launcher =
        new ProcessBuilder(
            Stream.concat(Stream.of(tree.resolve("lockstep").toString()), Stream.of(args))
                .toList());
    launcher
        .directory(folder.toFile())
        .environment()
        .putAll(
            Map.of(
                "PATH",
                folder.resolve("bin") + ":" + System.getenv("PATH"),
                "JAVA_HOME",
                folder.toString(),
                "JAVA_OPTS",
                "-Xmx1g -Da=*",
                "TREE",
                tree.toString()));
    return launcher.start();
  }

  private static Run finish(Process process) throws Exception {
    List<String> out = process.inputReader(UTF_8).lines().toList();
    String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
    return new Run(process.pid(), process.waitFor(), out, err);
  }

  private int builds() throws IOException {
    return Files.readAllLines(tree.resolve("builds")).size();
  }
}

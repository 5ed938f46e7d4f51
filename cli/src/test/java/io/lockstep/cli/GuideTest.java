package io.lockstep.cli;

import static io.lockstep.controller.LocalCluster.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lockstep.cli.process.ChildProcess;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs the demo as a process of its own, and on its fleet every command of the guide. */
@Tag("integration")
@Tag("long")
class GuideTest {
  /** These change nothing, and what they show may take a moment to come about. */
  private static final Pattern LOOKS = Pattern.compile("(get|target list|target show) .*");

  @TempDir Path folder;

  private final Map<String, String> ports = new HashMap<>();
  private final List<Shell.Job> jobs = new ArrayList<>();

  @Test
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  void theGuideHoldsOnTheDemoWhichLeavesNothingBehindWhenKilled() throws Exception {
    Path scratch = Files.createDirectory(folder.resolve("tmp"));
    List<ProcessHandle> nodes = List.of();
    try (Processes processes = new Processes(folder)) {
      ChildProcess demo = processes.start("demo", "demo", "-Djava.io.tmpdir=" + scratch);
      String story = readUntilInvited(processes);
      nodes = ProcessHandle.of(demo.pid()).orElseThrow().descendants().toList();
      assertThat(nodes).hasSize(3);
      assertThat(story)
          .contains("Every device ended as it should.")
          .containsPattern("kill -9 \\d+")
          .containsPattern("Dashboard: http://127.0.0.1:\\d+/");
      follow(
          Shell.at(exported(story, "LOCKSTEP_ADDRESS"))
              .with("LOCKSTEP_FLEET", exported(story, "LOCKSTEP_FLEET")));
      demo.kill();
      List<ProcessHandle> orphans = nodes;
      eventually(() -> assertThat(orphans).noneMatch(GuideTest::isRunning));
      assertThat(scratch).isDirectoryNotContaining("glob:**/lockstep-demo-*");
    } finally {
      jobs.forEach(Shell.Job::close);
      nodes.forEach(ProcessHandle::destroyForcibly);
    }
  }

  /** An orphan that has ended stays in the process table until someone reaps it. */
  private static boolean isRunning(ProcessHandle process) {
    return process.isAlive() && process.info().command().isPresent();
  }

  private static String readUntilInvited(Processes processes) {
    return await()
        .forever() // The test has a timeout.
        .failFast(processes::requireNoneCrashed)
        .until(
            () -> new String(Files.readAllBytes(processes.log("demo")), UTF_8),
            Pattern.compile("export LOCKSTEP_FLEET=.*\n").asPredicate());
  }

  private static String exported(String story, String variable) {
    return Pattern.compile("export " + variable + "=(\\S+)")
        .matcher(story)
        .results()
        .findFirst()
        .orElseThrow()
        .group(1);
  }

  private void follow(Shell shell) throws IOException {
    List<Transcript> steps =
        Transcript.of(Files.readString(Shell.PROJECT.resolve("docs/guide.md")));
    assertThat(steps).hasSizeGreaterThan(40);
    for (Transcript step : steps) {
      if (step.command().endsWith(" &")) {
        simulate(shell, step);
      } else if (LOOKS.matcher(step.command()).matches()) {
        eventually(() -> run(shell, step));
      } else {
        run(shell, step);
      }
    }
  }

  private void run(Shell shell, Transcript step) throws IOException {
    Path home = step.command().contains("examples/inventory") ? folder : Shell.PROJECT;
    StringWriter printed = new StringWriter();
    int exit =
        shell.run(
            printed,
            printed,
            false,
            withOurPorts(step.command()).replace("examples/", home + "/examples/"));
    step.check(printed.toString().replace(home + "/", ""));
    assertThat(exit).as(step.command()).isEqualTo(step.exit());
  }

  /** On free ports, which then stand for the usual ones in commands and inventories. */
  private void simulate(Shell shell, Transcript step) throws IOException {
    Path inventory = folder.resolve("fleet.csv");
    Shell.Job job =
        shell.start(step.command().replace("&", "--base-port 0 --inventory " + inventory));
    jobs.add(job);
    eventually(() -> step.check(job.output()));
    Pattern.compile(":(\\d+),")
        .matcher(Files.readString(inventory))
        .results()
        .forEach(port -> ports.put(Integer.toString(20_000 + ports.size()), port.group(1)));
    Path examples = Files.createDirectory(folder.resolve("examples"));
    for (String name : List.of("inventory.csv", "inventory.yaml")) {
      Files.writeString(
          examples.resolve(name),
          withOurPorts(Files.readString(Shell.PROJECT.resolve("examples/" + name))));
    }
  }

  private String withOurPorts(String text) {
    return ports.isEmpty()
        ? text
        : Pattern.compile("\\b2000[0-2]\\b")
            .matcher(text)
            .replaceAll(usual -> ports.get(usual.group()));
  }
}

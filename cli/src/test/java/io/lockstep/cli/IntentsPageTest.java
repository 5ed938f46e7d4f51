package io.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.cli.files.InputFile;
import io.lockstep.cli.intent.file.VariablesFile;
import io.lockstep.cli.process.ChildProcess;
import io.lockstep.controller.LocalCluster;
import io.lockstep.simulator.Fleet;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Follows the page on intents: writes its files, runs its commands, and runs its workflow's
 * scripts.
 */
@Tag("integration")
@Tag("long")
class IntentsPageTest {
  private static final Pattern BLOCK = Pattern.compile("(?s)```(\\w+)\n(.*?)```");
  private static final Pattern FILE = Pattern.compile("(?<= )(intents|vars\\.yaml)\\b");
  private static final Pattern SCRIPT = Pattern.compile("- run: \\|\n((?: {10}.*\n)+)");

  /** Stands in for GitHub's command, and keeps the last comment. */
  private static final String TOOLS =
      """
      gh() { if [ "$2" = comment ]; then cat > comment.md; else cat comment.md; fi; }
      lockstep() { "$JAVA" -XX:TieredStopAtLevel=1 io.lockstep.cli.Lockstep "$@"; }
      """;

  @TempDir Path data;
  @TempDir Path repository;

  private String address;
  private Shell shell;

  @Test
  void thePageHoldsFromAnEmptyRepositoryToAnApplyOnMerge() throws Exception {
    try (LocalCluster cluster = LocalCluster.start(data.resolve("node"), 1);
        Fleet fleet = Fleet.start(3)) {
      address = cluster.addresses();
      shell = Shell.at(address);
      String inventory =
          Pattern.compile("127.0.0.1:2000(\\d)")
              .matcher(Files.readString(Shell.PROJECT.resolve("examples/inventory.yaml")))
              .replaceAll(port -> fleet.device(Integer.parseInt(port.group(1))).address());
      shell.ok("target add --file " + Files.writeString(data.resolve("inventory.yaml"), inventory));

      String page = Files.readString(Shell.PROJECT.resolve("docs/intents.md"));
      for (MatchResult block : BLOCK.matcher(page).results().toList()) {
        follow(block);
      }
      assertThat(repository.resolve("comment.md")).content().contains("- /vlans/vlan[id=20]");
      assertThat(shell.json("tx list").findValuesAsText("comment"))
          .containsOnlyOnce("Pull request 7");
      assertThat(fleet.device(0).value("/system/hostname")).contains("old-name");
    }
  }

  private void follow(MatchResult block) throws Exception {
    String text = block.group(2);
    if (block.group(1).equals("console")) {
      Transcript.of(block.group()).forEach(this::run);
    } else if (text.startsWith("--- ")) {
      Path file = repository.resolve(text.substring("--- ".length(), text.indexOf('\n')));
      String removed = text.substring(text.indexOf('\n') + 1).replaceAll("(?m)^-", "");
      assertThat(file).content().contains(removed);
      Files.writeString(file, Files.readString(file).replace(removed, ""));
    } else if (text.startsWith("# ")) {
      Path file = repository.resolve(text.substring("# ".length(), text.indexOf('\n')));
      Files.createDirectories(file.getParent());
      Files.writeString(file, text);
      for (MatchResult script : SCRIPT.matcher(text).results().toList()) {
        runInBash(script.group(1));
      }
    } else if (block.group(1).equals("yaml")) {
      VariablesFile.read(new InputFile("variables.yaml", text));
    }
  }

  private void run(Transcript step) {
    StringWriter printed = new StringWriter();
    String command = FILE.matcher(step.command()).replaceAll(repository + "/$1");
    int exit = shell.run(printed, printed, false, command);
    step.check(printed.toString().replace(repository + "/", ""));
    assertThat(exit).as(step.command()).isEqualTo(step.exit());
  }

  private void runInBash(String script) throws Exception {
    ProcessBuilder bash =
        new ProcessBuilder("bash", "-ec", TOOLS + script)
            .directory(repository.toFile())
            .redirectErrorStream(true);
    bash.environment()
        .putAll(
            Map.of(
                "JAVA",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "CLASSPATH",
                ChildProcess.OWN_CLASS_PATH,
                "LOCKSTEP_ADDRESS",
                address,
                "LOCKSTEP_TIMEOUT",
                "2m",
                "PR",
                "7"));
    Process process = bash.start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as("%s%s", script, output).isZero();
  }
}

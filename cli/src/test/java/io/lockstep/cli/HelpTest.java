package io.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.cli.terminal.Terminal;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

class HelpTest {
  private final Shell shell = new Shell();

  static Stream<String> commands() {
    return below(root()).map(command -> command.getCommandSpec().qualifiedName());
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandHasAnExampleThatParses(String command) {
    String help = shell.ok(command.substring("lockstep".length()) + " --help");
    List<String> examples =
        help.substring(help.indexOf("\nExample"))
            .replaceAll("\\\\\n", " ")
            .lines()
            .filter(line -> line.contains(command))
            .map(
                line ->
                    line.substring(line.indexOf("lockstep ") + "lockstep ".length())
                        .replaceAll("\\)$| [|>#].*", ""))
            .toList();
    assertThat(examples).isNotEmpty();
    CommandLine root = root();
    examples.forEach(
        example -> assertThat(root.parseArgs(Shell.words(example)).hasSubcommand()).isTrue());
  }

  @Test
  void wrongUsageIsOneLineWithNoUsageText() {
    assertThat(shell.fails(2, "aply x"))
        .isEqualTo("error: unknown command 'aply'; did you mean 'apply'? (see 'lockstep --help')");
    assertThat(shell.fails(2, "tx"))
        .isEqualTo(
            "error: give one of: list, show, watch, cancel, confirm (see 'lockstep tx --help')");
    assertThat(shell.fails(2, "set --targt a"))
        .startsWith("error: unknown option '--targt'; did you mean '--target'?");
    assertThat(shell.fails(2, "rollback -1"))
        .contains("'-1' is not a whole number")
        .hasLineCount(1);
    assertThat(shell.fails(2, "set -t a --delete /b --confirm-within 5"))
        .contains("'5' is not a time such as 30s");
  }

  @Test
  void completionKnowsCommandsAndOptionsAndIsValidBash(@TempDir Path folder) throws Exception {
    String script = shell.ok("completion");
    assertThat(script).contains("_picocli_lockstep_target_add", "--confirm-within");
    Path file = Files.writeString(folder.resolve("completion"), script);
    assertThat(new ProcessBuilder("bash", "-n", file.toString()).start().waitFor()).isZero();
  }

  private static CommandLine root() {
    return Lockstep.commandLine(
        new Terminal(Writer.nullWriter(), Writer.nullWriter(), Map.of(), false), "");
  }

  private static Stream<CommandLine> below(CommandLine command) {
    return command.getSubcommands().values().stream()
        .filter(child -> !child.getCommandSpec().usageMessage().hidden())
        .flatMap(child -> Stream.concat(Stream.of(child), below(child)));
  }
}

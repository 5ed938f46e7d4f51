package io.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.util.concurrent.Uninterruptibles;
import io.lockstep.cli.terminal.Terminal;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Runs command lines in this process, as a user with some environment would. */
public final class Shell {
  /** The project's root; tests run in the module's folder. */
  public static final Path PROJECT = Path.of("..").toAbsolutePath().normalize();

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern WORD = Pattern.compile("(?:'[^']*'|[^\\s'])+");

  public record Result(int exit, String out, String err) {
    public Result exits(int expected) {
      assertThat(exit).as("the exit code, after:%n%s%s", out, err).isEqualTo(expected);
      return this;
    }

    public JsonNode json() {
      return parse(out);
    }

    public List<JsonNode> jsonLines() {
      return out.lines().map(Shell::parse).toList();
    }
  }

  /** A command that goes on until it is closed. */
  public static final class Job implements AutoCloseable {
    private final StringWriter out = new StringWriter();
    private final Thread thread;

    private Job(Map<String, String> environment, String[] args) {
      thread = new Thread(() -> Lockstep.run(new Terminal(out, out, environment, false), args));
      thread.start();
    }

    public String output() {
      return out.toString();
    }

    @Override
    public void close() {
      thread.interrupt();
      Uninterruptibles.joinUninterruptibly(thread);
    }
  }

  private final Map<String, String> environment;

  public Shell() {
    this(Map.of());
  }

  private Shell(Map<String, String> environment) {
    this.environment = environment;
  }

  /** A shell for a cluster, with a timeout long enough for a loaded machine. */
  public static Shell at(String addresses) {
    return new Shell().with("LOCKSTEP_ADDRESS", addresses).with("LOCKSTEP_TIMEOUT", "2m");
  }

  public Shell with(String variable, String value) {
    Map<String, String> more = new HashMap<>(environment);
    more.put(variable, value);
    return new Shell(more);
  }

  /** Single quotes hold a word together. */
  public Result run(String line) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exit = run(out, err, false, line);
    return new Result(exit, out.toString(), err.toString());
  }

  public int run(Writer out, Writer err, boolean interactive, String line) {
    return Lockstep.run(new Terminal(out, err, environment, interactive), words(line));
  }

  /** The output of a command that must succeed. */
  public String ok(String line) {
    return run(line).exits(0).out();
  }

  public JsonNode json(String line) {
    return run(line + " --format json").exits(0).json();
  }

  /** The error of a command that must end with this code. */
  public String fails(int exit, String line) {
    return run(line).exits(exit).err().strip();
  }

  public Job start(String line) {
    return new Job(environment, words(line));
  }

  public static JsonNode parse(String json) {
    try {
      return JSON.readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static String[] words(String line) {
    return WORD.matcher(line)
        .results()
        .map(word -> word.group().replace("'", ""))
        .toArray(String[]::new);
  }
}

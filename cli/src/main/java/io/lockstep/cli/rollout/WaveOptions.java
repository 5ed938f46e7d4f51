package io.lockstep.cli.rollout;

import io.lockstep.api.v1.RolloutOptions;
import io.lockstep.api.v1.WaveSize;
import io.lockstep.cli.command.EncodingOption;
import io.lockstep.cli.files.ChecksFile;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that send a change out in waves. */
public final class WaveOptions {
  private static final int ORDER = 210;
  private static final Pattern COUNT = Pattern.compile("\\d{1,9}");
  private static final Pattern SHARE = Pattern.compile("(\\d{1,3}(?:\\.\\d{1,6})?) *%");

  @Option(
      names = "--waves",
      paramLabel = "SIZE[,...]",
      order = ORDER,
      description =
          "Roll it out in waves of so many targets, or such a share of all, such as 1,10%%,100%%. The last size repeats.")
  @Nullable String waves;

  @Option(
      names = "--spread-by",
      paramLabel = "LABEL",
      order = ORDER + 1,
      description = "Put one target for each value of this label into the first wave.")
  @Nullable String spreadBy;

  @Option(
      names = "--checks",
      paramLabel = "FILE",
      order = ORDER + 2,
      description = "What must hold on the devices after each wave, or else every wave is undone.")
  @Nullable Path checks;

  @Option(
      names = "--soak",
      paramLabel = "TIME",
      order = ORDER + 3,
      description = "How long the checks must hold before the next wave (default: 30s).")
  @Nullable Duration soak;

  @Option(
      names = "--settle",
      paramLabel = "TIME",
      order = ORDER + 4,
      description =
          "How long a wave may settle before its soak (default: 5s, or the soak if shorter).")
  @Nullable Duration settle;

  /** Returns empty if the change is not to be a rollout. */
  public Optional<RolloutOptions> read(EncodingOption encoding) throws BadInput, IOException {
    if (waves == null) {
      if (spreadBy != null || checks != null || soak != null || settle != null) {
        throw CommandFailure.usage(
            "--checks, --soak, --settle and --spread-by need --waves; for one wave, give --waves 100%");
      }
      return Optional.empty();
    }
    RolloutOptions.Builder options = RolloutOptions.newBuilder();
    for (String size : waves.split(",", -1)) {
      options.addWaves(size(size.strip()));
    }
    if (spreadBy != null) {
      if (spreadBy.isBlank()) {
        throw CommandFailure.usage("--spread-by is empty; give a label's name, such as site");
      }
      options.setSpreadBy(spreadBy);
    }
    if (soak != null) {
      options.getSoakBuilder().setSeconds(soak.toSeconds()).setNanos(soak.toNanosPart());
    }
    if (settle != null) {
      options.getSettleBuilder().setSeconds(settle.toSeconds()).setNanos(settle.toNanosPart());
    }
    if (checks != null) {
      options.addAllChecks(ChecksFile.read(encoding.read(checks)));
    }
    return Optional.of(options.build());
  }

  private static WaveSize size(String text) {
    if (COUNT.matcher(text).matches() && Integer.parseInt(text) > 0) {
      return WaveSize.newBuilder().setCount(Integer.parseInt(text)).build();
    }
    Matcher share = SHARE.matcher(text);
    double percent = share.matches() ? Double.parseDouble(share.group(1)) : 0;
    if (percent <= 0 || percent > 100) {
      throw CommandFailure.usage(
          "--waves has '%s', which is neither a count from 1 nor a share above 0%% and up to 100%%"
              .formatted(text));
    }
    return WaveSize.newBuilder().setPercent(percent).build();
  }
}

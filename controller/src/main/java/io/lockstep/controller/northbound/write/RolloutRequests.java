package io.lockstep.controller.northbound.write;

import com.google.protobuf.util.Durations;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.TargetNames;
import io.lockstep.api.v1.Check;
import io.lockstep.api.v1.RolloutOptions;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.WaveSize;
import io.lockstep.controller.checks.ResolvedCheck;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.TargetPermissions;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.ErrorText;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Checks a rollout's options, and builds the command that starts it. */
public final class RolloutRequests {
  private static final Duration DEFAULT_SOAK = Duration.ofSeconds(30);
  private static final Duration DEFAULT_SETTLE = Duration.ofSeconds(5);
  private static final Duration LONGEST_WAIT = Duration.ofDays(3);

  /** A shorter timer could run out before Lockstep has restarted it. */
  private static final Duration SHORTEST_CONFIRMATION = Duration.ofSeconds(2);

  private static final int MAX_CHECKS = 32;
  private static final int MAX_OPTION_BYTES = 256 << 10;
  private static final int MAX_NAME_LENGTH = 200;

  private RolloutRequests() {}

  /** The options with their defaults. Throws for an error that no model or target is needed for. */
  public static RolloutOptions complete(RolloutOptions given, TransactionOptions change)
      throws BadInput {
    if (given.getSerializedSize() > MAX_OPTION_BYTES) {
      throw new BadInput("the waves and checks are " + Limits.over(MAX_OPTION_BYTES, "bytes"));
    }
    requireSizes(given.getWavesList());
    requireNames(given.getChecksList());
    if (change.hasApplyWithin() && change.getApplyWithin().equals(Durations.ZERO)) {
      throw new BadInput("a wave cannot be without a deadline, so the time to apply cannot be 0");
    }
    if (change.hasConfirmWithin()
        && SubmitCommands.confirmationMillis(change.getConfirmWithin())
            < SHORTEST_CONFIRMATION.toMillis()) {
      throw new BadInput(
          "a wave's time to confirm must be at least " + SHORTEST_CONFIRMATION.toSeconds() + " s");
    }
    long soak = given.hasSoak() ? millis(given.getSoak(), "soak") : DEFAULT_SOAK.toMillis();
    long settle =
        given.hasSettle()
            ? millis(given.getSettle(), "settling time")
            : Math.min(soak, DEFAULT_SETTLE.toMillis());
    return given.toBuilder()
        .setSoak(Durations.fromMillis(soak))
        .setSettle(Durations.fromMillis(settle))
        .build();
  }

  private static void requireSizes(List<WaveSize> sizes) throws BadInput {
    if (sizes.isEmpty()) {
      throw new BadInput("a rollout needs the size of at least one wave");
    }
    for (WaveSize size : sizes) {
      if (size.hasCount()
          ? size.getCount() == 0
          : !(size.getPercent() > 0 && size.getPercent() <= 100)) {
        throw new BadInput("a wave's size is a count from 1, or a share above 0% and up to 100%");
      }
    }
  }

  private static void requireNames(List<Check> checks) throws BadInput {
    if (checks.size() > MAX_CHECKS) {
      throw new BadInput("the rollout is " + Limits.over(MAX_CHECKS, "checks"));
    }
    Set<String> names = new HashSet<>();
    for (Check check : checks) {
      String name = check.getName();
      if (name.isBlank()
          || name.length() > MAX_NAME_LENGTH
          || name.chars().anyMatch(Character::isISOControl)) {
        throw new BadInput(
            at(check)
                + "a check needs a name: one line of up to "
                + MAX_NAME_LENGTH
                + " characters");
      }
      if (!names.add(name)) {
        throw new BadInput(at(check) + "two checks are named " + ErrorText.quote(name));
      }
    }
  }

  private static long millis(com.google.protobuf.Duration given, String what) throws BadInput {
    if (!Durations.isValid(given)
        || Durations.isNegative(given)
        || Durations.toMillis(given) > LONGEST_WAIT.toMillis()) {
      throw new BadInput("the %s must be from 0 to %d days".formatted(what, LONGEST_WAIT.toDays()));
    }
    return Durations.toMillis(given);
  }

  /**
   * Throws if the model of a watched target lacks a check's path, or the caller may not read it.
   *
   * @param options as returned by {@link #complete}
   */
  public static Command.Builder start(
      AuthorizedState access, Schemas schemas, Command.Submit change, RolloutOptions options)
      throws BadInput, Refused {
    Command.StartRollout.Builder start =
        Command.StartRollout.newBuilder()
            .setChange(change)
            .setOptions(options)
            .setWithholdsReasons(!access.caller().isUnrestricted());
    List<String> own = change.getSharesList().stream().map(Command.Share::getTarget).toList();
    for (Check check : options.getChecksList()) {
      List<String> labelled =
          check.getLabelsCount() == 0 ? List.of() : withLabels(access.state(), check);
      requireUsable(access, schemas, check, labelled.isEmpty() ? own : labelled);
      start.addWatched(TargetNames.newBuilder().addAllNames(labelled));
    }
    return Command.newBuilder().setStartRollout(start);
  }

  private static List<String> withLabels(State state, Check check) throws Refused {
    List<String> names =
        state.targets().values().stream()
            .filter(
                target ->
                    target
                        .spec()
                        .getLabelsMap()
                        .entrySet()
                        .containsAll(check.getLabelsMap().entrySet()))
            .map(Target::name)
            .toList();
    if (names.isEmpty()) {
      throw new Refused(
          Result.Refusal.NOT_FOUND,
          "%s: no target has the labels %s"
              .formatted(describe(check), new TreeMap<>(check.getLabelsMap())));
    }
    return names;
  }

  private static void requireUsable(
      AuthorizedState access, Schemas schemas, Check check, List<String> targets)
      throws BadInput, Refused {
    Map<String, ResolvedCheck> byModel = new HashMap<>();
    for (String name : targets) {
      Target target = access.target(name);
      ResolvedCheck resolved = byModel.get(target.spec().getModel());
      if (resolved == null) {
        try {
          resolved = new ResolvedCheck(check, name, schemas.of(access.state(), target));
        } catch (BadInput bad) {
          throw bad.in(describe(check) + " on " + name);
        }
        byModel.put(target.spec().getModel(), resolved);
      }
      TargetPermissions permissions = access.permissions(target);
      if (!resolved.patterns().stream().allMatch(permissions::canRead)) {
        throw access
            .caller()
            .denied("read %s on %s, which a check watches".formatted(check.getPath(), name));
      }
    }
  }

  private static String describe(Check check) {
    return at(check) + "check '" + check.getName() + "'";
  }

  private static String at(Check check) {
    return check.getSource().isEmpty() ? "" : check.getSource() + ": ";
  }
}

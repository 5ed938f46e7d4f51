package io.lockstep.controller.northbound.intent;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.IntentChange;
import io.lockstep.api.v1.ApplyIntentsRequest;
import io.lockstep.api.v1.RemoveIntentsRequest;
import io.lockstep.api.v1.RenderedIntent;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.intent.IntentAdmission;
import io.lockstep.controller.core.intent.IntentDiff;
import io.lockstep.controller.core.intent.IntentEffect;
import io.lockstep.controller.core.intent.TargetModel;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.RolloutPlan;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.view.IntentViews;
import io.lockstep.controller.northbound.write.SubmitCommands;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.CommandAuthorizer;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.DiffDigest;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.Ownership;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.tree.Node.Branch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Chooses the targets on which a change of intents does anything. Each gets a share that says only
 * what the intents are to claim there. The leader works out the values again when it validates the
 * share, so a plan that is a moment old can do no harm.
 */
public final class IntentPlanner {
  private static final int TARGETS_SHOWN = 10;

  private final Schemas schemas;
  private final AuthorizedState access;
  private final State state;
  private final TransactionOptions options;

  public IntentPlanner(Schemas schemas, AuthorizedState access, TransactionOptions options)
      throws Refused {
    FormatLevel.require(access.state(), FormatLevel.INTENTS, "an intent");
    this.schemas = schemas;
    this.access = access;
    this.state = access.state();
    this.options = options;
  }

  public IntentPlan apply(ApplyIntentsRequest request) throws BadInput, Refused {
    List<String> names =
        IntentReader.names(request.getIntentsList().stream().map(RenderedIntent::getName).toList());
    var claims = new IntentReader(schemas, access).read(request.getIntentsList());
    List<String> unmatched = new ArrayList<>();
    for (String intent : names) {
      List<String> released = releaseElsewhere(intent, claims);
      if (!released.isEmpty() && !request.getPrune()) {
        int more = released.size() - TARGETS_SHOWN;
        unmatched.add(
            "the intent '%s' no longer matches %s%s"
                .formatted(
                    intent,
                    String.join(", ", released.stream().limit(TARGETS_SHOWN).toList()),
                    more > 0 ? " and " + more + " more" : ""));
      }
    }
    if (!unmatched.isEmpty()) {
      throw Refused.precondition(
          String.join("\n", unmatched) + "\nto release all that it owns there, use --prune");
    }
    IntentChange change =
        IntentChange.newBuilder().addAllNames(names).setAdopt(request.getAdopt()).build();
    return plan(change, claims, request.getPlan());
  }

  public IntentPlan remove(RemoveIntentsRequest request) throws BadInput, Refused {
    List<String> names = IntentReader.names(request.getNamesList());
    SortedMap<String, SortedMap<String, Branch>> claims = new TreeMap<>();
    for (String intent : names) {
      if (releaseElsewhere(intent, claims).isEmpty()) {
        throw IntentViews.notFound(access, intent);
      }
    }
    IntentChange change =
        IntentChange.newBuilder().addAllNames(names).setKeep(request.getKeep()).build();
    return plan(change, claims, request.getPlan());
  }

  /**
   * Gives an intent empty claims on each target where it owns values and has no new claims. Returns
   * those targets.
   */
  private List<String> releaseElsewhere(
      String intent, SortedMap<String, SortedMap<String, Branch>> claims) {
    List<String> released = new ArrayList<>();
    for (Target target : state.targets().values()) {
      if (target.committed().ownership().has(intent)
          && claims
                  .computeIfAbsent(target.name(), unused -> new TreeMap<>())
                  .putIfAbsent(intent, Branch.EMPTY)
              == null) {
        released.add(target.name());
      }
    }
    return released;
  }

  private IntentPlan plan(
      IntentChange change, SortedMap<String, SortedMap<String, Branch>> claims, String reviewed)
      throws BadInput, Refused {
    Command.Submit.Builder submit =
        SubmitCommands.submit(TransactionType.CHANGE, options)
            .setIntents(change)
            .setPlannedAfter(state.lastTransaction());
    for (Map.Entry<String, SortedMap<String, Branch>> entry : claims.entrySet()) {
      submit.addShares(share(entry.getKey(), entry.getValue()));
    }
    // Even "nothing changes" tells the caller that the values are right, so check every target.
    CommandAuthorizer.check(access, SubmitCommands.command(submit));

    boolean digests = options.getDryRun() || !reviewed.isEmpty();
    DiffDigest whole = new DiffDigest();
    List<Command.Share> shares = new ArrayList<>();
    SortedSet<Long> unfinished = new TreeSet<>();
    boolean changes = false;
    for (Command.Share share : submit.getSharesList()) {
      Target target = state.targets().require(share.getTarget());
      List<Operation> effect =
          effect(change, target, Objects.requireNonNull(claims.get(target.name())));
      List<Long> pending =
          affecting(change, target, target.window().keys().stream().filter(state.open()::contains));
      unfinished.addAll(pending);
      unfinished.addAll(affecting(change, target, state.unconfirmed().keys().stream()));
      // A target that is right only by an unfinished transaction must stay right if that aborts.
      if (effect.isEmpty() && pending.isEmpty()) {
        continue;
      }
      changes |= !effect.isEmpty();
      Config before = target.committed();
      ByteString digest =
          digests ? IntentDiff.digest(change, before, before.apply(effect)) : ByteString.EMPTY;
      if (!effect.isEmpty()) {
        whole.add(target.name()).add(hex(digest));
      }
      shares.add(reviewed.isEmpty() ? share : share.toBuilder().setDiffDigest(digest).build());
    }
    String digest = digests ? hex(whole.finish()) : "";
    requireReviewed(reviewed, digest);
    List<Long> rollouts =
        state.rollouts().open().values().stream()
            .filter(rollout -> overlaps(rollout.plan(), change, submit.getSharesList()))
            .map(Rollout::id)
            .toList();
    submit.clearShares().addAllShares(changes ? shares : List.of());
    return new IntentPlan(submit, digest, List.copyOf(unfinished), rollouts);
  }

  private static boolean overlaps(
      RolloutPlan rollout, IntentChange change, List<Command.Share> shares) {
    return !Collections.disjoint(
            rollout.template().getIntents().getNamesList(), change.getNamesList())
        && shares.stream().anyMatch(share -> rollout.parts().contains(share.getTarget()));
  }

  private Command.Share.Builder share(String target, SortedMap<String, Branch> claims)
      throws Refused {
    Set<String> all =
        new TreeSet<>(state.targets().require(target).committed().ownership().intents());
    all.addAll(claims.keySet());
    all.removeIf(intent -> Branch.EMPTY.equals(claims.get(intent)));
    if (all.size() > IntentReader.MAX_INTENTS) {
      throw Refused.limit(
          target + ": " + Limits.over(IntentReader.MAX_INTENTS, "intents on one target"));
    }
    return SubmitCommands.share(
        state.targets().require(target), OperationWriter.write(declarations(claims)));
  }

  private static List<Operation> declarations(SortedMap<String, Branch> claims) {
    List<Operation> declarations = new ArrayList<>();
    claims.forEach((intent, values) -> declarations.addAll(Ownership.declare(intent, values)));
    return declarations;
  }

  /** The operations that the leader would work out now, apart from their writers. */
  private List<Operation> effect(
      IntentChange change, Target target, SortedMap<String, Branch> claims) {
    return IntentEffect.of(
        TargetModel.of(schemas, state, target),
        change,
        state.lastTransaction() + 1,
        target.committed(),
        declarations(claims),
        PathSet.EMPTY);
  }

  /** Those of some transactions that may have changed the intents on a target. */
  private List<Long> affecting(IntentChange change, Target target, Stream<Long> indexes) {
    return indexes
        .filter(index -> state.require(index).proposals().contains(target.name()))
        .filter(index -> IntentAdmission.mayAffect(state, index, change.getNamesList()))
        .toList();
  }

  private static void requireReviewed(String reviewed, String digest) throws BadInput, Refused {
    if (reviewed.isEmpty() || reviewed.equalsIgnoreCase(digest)) {
      return;
    }
    if (!reviewed.matches("[0-9a-fA-F]{" + digest.length() + "}")) {
      throw new BadInput(
          "the plan must be the digest that a dry run printed, of %d hexadecimal digits"
              .formatted(digest.length()));
    }
    throw Refused.precondition(
        "the diff is no longer that of the plan " + reviewed + "; review a new dry run");
  }

  private static String hex(ByteString digest) {
    return HexFormat.of().formatHex(digest.toByteArray());
  }
}

package io.lockstep.controller.northbound.view;

import io.lockstep.api.log.Link;
import io.lockstep.api.log.StoredTarget;
import io.lockstep.api.v1.Unknown;
import io.lockstep.controller.core.observation.KnownDifferences;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.ErrorRedactor;
import java.util.ArrayList;
import java.util.List;

/** Targets as clients see them. */
public final class TargetViews {
  private TargetViews() {}

  public static io.lockstep.api.v1.Target of(AuthorizedState access, Target target) {
    State state = access.state();
    StoredTarget stored = target.stored();
    io.lockstep.api.v1.Target.Builder view =
        io.lockstep.api.v1.Target.newBuilder()
            .setSpec(target.spec())
            .setMaster(target.master())
            .setTerm(target.term())
            .setCommittedIndex(target.committedIndex())
            .setAppliedIndex(stored.getAppliedIndex())
            .setSyncState(target.syncState(state.cluster().getPaused()))
            .setReason(reason(access, target))
            .setPending(target.queue().size())
            .addAllOwedRestores(stored.getOwedTransactionsList())
            .setImported(target.wasImported())
            .setDrifted(stored.getDrifted())
            .setDiffers(target.differs());
    if (access.permissions(target).hasFullAccess()) {
      view.addAllUnknown(unknown(target)).addAllDifferingPaths(KnownDifferences.paths(target));
    }
    if (stored.getDriftTime() != 0) {
      view.setDriftTime(state.timestamp(stored.getDriftTime()));
    }
    for (long index : state.unconfirmed().keys()) {
      if (index > stored.getAddedAfter()
          && state.require(index).proposals().contains(target.name())) {
        view.setUnconfirmed(index);
      }
    }
    return view.build();
  }

  private static List<Unknown> unknown(Target target) {
    List<Unknown> places = new ArrayList<>(target.stored().getUnknownList());
    if (!target.wasImported() && places.stream().noneMatch(place -> place.getPath().equals("/"))) {
      places.add(
          0,
          Unknown.newBuilder()
              .setPath("/")
              .setReason("it was never imported, so only what changes have touched is known")
              .build());
    }
    return places;
  }

  /** Why the device cannot take changes now, or empty. */
  static String blockedReason(AuthorizedState access, Target target) {
    State state = access.state();
    Link link = target.link();
    if (state.cluster().getPaused()) {
      return "the cluster was restored from a backup, and sends nothing until 'cluster resume'";
    }
    if (target.master().isEmpty()) {
      return "no node is its master";
    }
    if (!link.getSilence().isEmpty()) {
      // If the device is connected, the reason quotes the device, and so may need redacting.
      return link.getDisconnected()
          ? "the device does not answer: " + link.getSilence()
          : ErrorRedactor.aboutTarget(access, target, link.getSilence());
    }
    return switch (link.getSync()) {
      case DONE -> "";
      case REFUSED ->
          "the device refuses its configuration: "
              + ErrorRedactor.aboutTarget(access, target, link.getRefusal());
      case NEEDED, UNRECOGNIZED -> target.master() + " is synchronizing it";
    };
  }

  private static String reason(AuthorizedState access, Target target) {
    StoredTarget stored = target.stored();
    List<String> facts =
        new ArrayList<>(
            List.of(
                blockedReason(access, target),
                ErrorRedactor.aboutTarget(access, target, stored.getRestoreRefusal())));
    if (stored.getOwedTransactionsCount() > 0) {
      List<String> owed = stored.getOwedTransactionsList().stream().map(String::valueOf).toList();
      facts.add(
          "it is owed a restore, and may still hold aborted transaction "
              + TransactionViews.abbreviate(owed));
    } else if (!target.owed().isEmpty()) {
      facts.add("some of its values have to be written again");
    }
    if (target.head() != 0) {
      facts.add("it has yet to take transaction " + target.head());
    }
    if (stored.getDrifted() > 0) {
      facts.add(
          "at the last check, values were changed or missing on the device: "
              + stored.getDrifted());
    }
    facts.removeIf(String::isEmpty);
    return String.join("; ", facts);
  }
}

package io.lockstep.controller.proof.search;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.Report.Ending;
import io.lockstep.api.log.Report.Task;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.proof.FlatConfig;
import io.lockstep.controller.proof.Promise;
import io.lockstep.controller.proof.search.CoreState.Job;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/**
 * The core, and around it each target's device and the Sets on their way to it. The devices ignore
 * arbitration, which is the harder case.
 */
record World(CoreState core, List<Site> sites) {
  /**
   * What is on a device besides Lockstep's changes.
   *
   * @param values those that it may hold when no change stands, or null for any: Lockstep has left
   *     one behind, within the stated limits
   * @param editedAfter the latest transaction at the time of the edit at the console, or -1
   */
  record Others(FlatConfig startup, Set<FlatConfig> values, long editedAfter) {
    Others withStray() {
      return new Others(startup, null, editedAfter);
    }
  }

  /**
   * @param lost the device has restarted, and its master has not said so yet
   * @param excused it has refused a restore, which was reported, and taken nothing since
   * @param flights at most one for each node, which sends one Set at a time
   */
  record Site(
      FlatConfig device, boolean lost, boolean excused, Set<Flight> flights, Others others) {
    static Site fresh(FlatConfig factory) {
      return new Site(factory, false, false, Set.of(), new Others(factory, Set.of(factory), -1));
    }

    Site with(Others changed) {
      return new Site(device, lost, excused, flights, changed);
    }

    Site swap(Flight out, Flight in) {
      Set<Flight> next = new HashSet<>(flights);
      next.remove(out);
      if (in != null) {
        next.add(in);
      }
      return new Site(device, lost, excused, Set.copyOf(next), others);
    }

    Flight flightOf(String node) {
      for (Flight flight : flights) {
        if (flight.node.equals(node)) {
          return flight;
        }
      }
      return null;
    }
  }

  /**
   * A Set that a master has begun and not yet reported.
   *
   * @param ending null until it has reached the device
   * @param inTerm whether its term is still the target's
   * @param owedAsSent whether nothing has been added to what the device is owed
   */
  record Flight(String node, Job job, Ending ending, boolean inTerm, boolean owedAsSent) {
    Flight ended(Ending how) {
      return new Flight(node, job, how, inTerm, owedAsSent);
    }
  }

  record Move(World next, String how) {}

  private record Moves(List<Move> list, boolean goingWell) {
    void goesWell(Supplier<World> next, String how) {
      if (goingWell) {
        list.add(new Move(next.get(), how));
      }
    }

    void otherwise(Supplier<World> next, String how) {
      if (!goingWell) {
        list.add(new Move(next.get(), how));
      }
    }
  }

  /**
   * The possible next steps: either the fault-free steps, which must lead to an end, or the
   * requests and faults.
   */
  List<Move> moves(Scope scope, boolean goingWell) {
    Moves moves = new Moves(new ArrayList<>(), goingWell);
    for (String node : scope.nodes()) {
      if (core.isLive(node)) {
        moves.otherwise(() -> after(core.setLive(node, false)), "a node loses its lease");
      } else {
        moves.goesWell(() -> after(core.setLive(node, true)), "a node joins");
      }
    }
    for (int target = 0; target < sites.size(); target++) {
      for (String node : scope.nodes()) {
        Flight flight = sites.get(target).flightOf(node);
        if (flight == null) {
          begin(target, node, moves);
        } else if (flight.ending == null) {
          land(target, flight, moves);
        } else {
          report(target, flight, moves);
        }
      }
      restart(target, moves);
      if (scope.console() && sites.get(target).others.editedAfter < 0) {
        moves.otherwise(editAtConsole(target), "someone edits it");
      }
    }
    if (!goingWell) {
      core.requests().forEach(step -> moves.otherwise(() -> after(step), "a client asks"));
    }
    return moves.list;
  }

  /** The steps that a master can take, as in {@code DeviceDriver.step}. */
  private void begin(int target, String node, Moves moves) {
    Target known = core.target(target);
    Site site = sites.get(target);
    if (!known.master().equals(node)) {
      if (known.link().getDisconnected()) {
        moves.otherwise(
            () -> tell(target, node, Task.REACH, Ending.ACCEPTED), "another node reaches it");
      }
    } else if (!known.mastership().getSuccessor().isEmpty()) {
      moves.goesWell(() -> tell(target, node, Task.RELEASE, Ending.ACCEPTED), "the master lets go");
    } else if (site.lost) {
      moves.goesWell(
          () -> tell(target, node, Task.PROBE, Ending.DISCONNECTED), "the master reconnects");
    }
    // A master learns late of a lost connection, and begins its Set all the same.
    if (known.master().equals(node) && known.mastership().getSuccessor().isEmpty()) {
      core.jobs(target, site.device)
          .forEach(
              job ->
                  moves.goesWell(
                      () -> begun(target, node, job), "the master reads, and sends what is due"));
    }
  }

  private World begun(int target, String node, Job job) {
    Site site = sites.get(target);
    // If a late Set's value is read before the Set is reported, it counts as an outside edit.
    boolean stray =
        job.task() == Task.OBSERVE
            && site.flights.stream()
                .anyMatch(other -> other.ending != null && !other.job.operations().isEmpty());
    // With nothing to send, only the report is left. An announcement can still fail.
    boolean done =
        !site.lost
            && job.operations().isEmpty()
            && job.task() != Task.SYNCHRONIZE
            && job.task() != Task.PROBE;
    Flight flight = new Flight(node, job, done ? Ending.ACCEPTED : null, true, job.carriesOwed());
    return with(
        target, site.swap(null, flight).with(stray ? site.others.withStray() : site.others));
  }

  private void land(int target, Flight flight, Moves moves) {
    Site site = sites.get(target);
    if (site.lost && flight.inTerm) {
      moves.goesWell(
          () -> ended(target, site, flight, Ending.DISCONNECTED), "the Set finds no connection");
      return;
    }
    List<Operation> operations = OperationReader.read(flight.job.operations(), 0);
    boolean writes = operations.stream().anyMatch(Operation::reachesDevice);
    Site took =
        new Site(
            site.device.after(operations),
            site.lost,
            site.excused && !writes,
            site.flights,
            site.others);
    moves.goesWell(() -> ended(target, took, flight, Ending.ACCEPTED), "the device accepts");
    if (!flight.inTerm) {
      // The Set's outcome no longer matters.
      moves.otherwise(() -> with(target, site.swap(flight, null)), "the old master crashes");
      return;
    }
    moves.otherwise(() -> ended(target, site, flight, Ending.STALLED), "the device is busy");
    moves.otherwise(() -> ended(target, site, flight, Ending.TIMED_OUT), "the Set is lost");
    moves.otherwise(() -> ended(target, took, flight, Ending.TIMED_OUT), "the answer is lost");
    if (writes) {
      moves.otherwise(() -> ended(target, site, flight, Ending.REFUSED), "the device refuses");
      moves.otherwise(() -> ended(target, took, flight, Ending.REFUSED), "it applies and refuses");
    }
  }

  private World ended(int target, Site site, Flight flight, Ending ending) {
    return with(target, site.swap(flight, flight.ended(ending)));
  }

  private void report(int target, Flight flight, Moves moves) {
    Site site = sites.get(target).swap(flight, null);
    boolean givenUp =
        flight.job.task() == Task.RESTORE
            && flight.ending == Ending.REFUSED
            && flight.inTerm
            && flight.owedAsSent;
    CoreState.Telling telling =
        new CoreState.Telling(
            target, flight.node, flight.job, flight.ending, flight.inTerm, flight.owedAsSent);
    moves.goesWell(
        () ->
            with(
                    target,
                    new Site(
                        site.device,
                        site.lost,
                        site.excused || givenUp,
                        site.flights,
                        givenUp ? site.others.withStray() : site.others))
                .after(core.tell(telling)),
        "the report arrives");
    if (flight.inTerm) {
      // A node may not die between a late Set and its report: that is the documented limit of the
      // lease.
      moves.otherwise(
          () -> with(target, site).after(core.setLive(flight.node, false)), "the master crashes");
    }
  }

  private void restart(int target, Moves moves) {
    Site site = sites.get(target);
    FlatConfig device =
        core.target(target).spec().getPersistent() ? site.device : site.others.startup;
    moves.otherwise(
        () -> with(target, new Site(device, true, site.excused, site.flights, site.others)),
        "a device restarts");
  }

  /**
   * If a console edit overlaps a change that is in flight or in force, the change's undo may
   * restore either value.
   */
  private Supplier<World> editAtConsole(int target) {
    return () -> {
      Site site = sites.get(target);
      Target known = core.target(target);
      boolean contested =
          core.decider(target) != 0
              || !site.flights.isEmpty()
              || !known.owed().isEmpty()
              || core.state().open().values().stream()
                  .anyMatch(
                      open ->
                          open.proposal(known.name()).getDispatched()
                              || open.type() == TransactionType.ROLLBACK);
      Set<FlatConfig> values =
          !contested
              ? Set.of(Scope.EDITED)
              : site.others.values == null ? null : Set.of(Scope.FACTORY, Scope.EDITED);
      Others others = new Others(Scope.EDITED, values, core.state().lastTransaction());
      return with(target, new Site(Scope.EDITED, site.lost, site.excused, site.flights, others));
    };
  }

  private World tell(int target, String node, Task task, Ending ending) {
    return after(
        core.tell(
            new CoreState.Telling(
                target, node, Job.of(task, ByteString.EMPTY), ending, true, false)));
  }

  private World with(int target, Site site) {
    List<Site> next = new ArrayList<>(sites);
    next.set(target, site);
    return new World(core, next);
  }

  private World after(CoreState.Step step) {
    List<Site> next = new ArrayList<>(sites);
    for (int target = 0; target < sites.size(); target++) {
      boolean sameTerm = (step.newTerms() >> target & 1) == 0;
      boolean sameOwed = (step.newlyOwed() >> target & 1) == 0;
      boolean sameConnection = (step.newConnections() >> target & 1) == 0;
      if (sameTerm && sameOwed) {
        continue;
      }
      Site site = sites.get(target);
      Set<Flight> flights = new HashSet<>();
      for (Flight flight : site.flights) {
        flights.add(
            sameTerm && flight.inTerm
                ? new Flight(
                    flight.node, flight.job, flight.ending, true, flight.owedAsSent && sameOwed)
                : stale(flight));
      }
      next.set(
          target,
          new Site(
              site.device,
              site.lost && sameConnection,
              site.excused,
              Set.copyOf(flights),
              site.others));
    }
    return new World(step.to(), next);
  }

  /**
   * Reduces a stale Set to what still matters: its value, and whether it has yet to reach the
   * device.
   */
  private static Flight stale(Flight flight) {
    Job job = Job.of(Task.APPLY, flight.job.operations());
    return new Flight(
        flight.node, job, flight.ending == null ? null : Ending.ACCEPTED, false, false);
  }

  /**
   * Requires that a device with no Set in flight and no work left holds what the naive model says.
   */
  void requireConsistency() {
    for (int i = 0; i < sites.size(); i++) {
      int target = i;
      Site site = sites.get(target);
      boolean settled =
          site.flights.isEmpty()
              && !site.lost
              && !core.hasWork(target)
              && !core.target(target).master().isEmpty();
      if (!settled || site.excused) {
        continue;
      }
      Others others = site.others;
      if (core.decider(target) == 0) {
        Promise.NO_HARM.require(
            others.values == null || others.values.contains(site.device),
            () -> "a device holds " + site.device + " in place of one of " + others.values);
      } else {
        Promise.CONSISTENCY.require(
            site.device.equals(core.expected(target))
                // An undo restores a stray value like any outside value, if it found that value
                // where it expected none.
                || (others.values == null && core.expected(target).equals(FlatConfig.EMPTY))
                || (others.editedAfter >= core.decider(target) && site.device.equals(Scope.EDITED)),
            () -> "a device holds " + site.device + " in place of " + core.expected(target));
      }
    }
  }
}

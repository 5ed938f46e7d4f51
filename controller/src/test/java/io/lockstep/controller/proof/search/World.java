package io.lockstep.controller.proof.search;

import io.lockstep.api.log.Report.Ending;
import io.lockstep.api.log.Report.Task;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.proof.Flat;
import io.lockstep.controller.proof.Promise;
import io.lockstep.controller.proof.search.Core.Job;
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
record World(Core core, List<Site> sites) {
  /**
   * @param lost the device has restarted, and its master has not said so yet
   * @param excused it has refused a restore, which was reported, and taken nothing since
   * @param flights at most one for each node, which sends one Set at a time
   */
  record Site(Flat device, boolean lost, boolean excused, Set<Flight> flights) {
    static final Site FRESH = new Site(Flat.EMPTY, false, false, Set.of());

    Site swap(Flight out, Flight in) {
      Set<Flight> next = new HashSet<>(flights);
      next.remove(out);
      if (in != null) {
        next.add(in);
      }
      return new Site(device, lost, excused, Set.copyOf(next));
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
   * What can happen next: either what goes well, and must lead to an end, or requests and faults.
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
    }
    if (!goingWell) {
      core.requests().forEach(step -> moves.otherwise(() -> after(step), "a client asks"));
    }
    return moves.list;
  }

  /** As {@code Driver.step} has it. */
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
      core.job(target)
          .map(job -> new Flight(node, job, null, true, job.carriesOwed()))
          .ifPresent(
              flight ->
                  moves.goesWell(() -> with(target, site.swap(null, flight)), "a Set leaves"));
    }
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
        new Site(site.device.after(operations), site.lost, site.excused && !writes, site.flights);
    moves.goesWell(() -> ended(target, took, flight, Ending.ACCEPTED), "the device accepts");
    if (!flight.inTerm) {
      // How it ends makes no difference any more.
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
    Core.Telling telling =
        new Core.Telling(
            target, flight.node, flight.job, flight.ending, flight.inTerm, flight.owedAsSent);
    moves.goesWell(
        () ->
            with(target, new Site(site.device, site.lost, site.excused || givenUp, site.flights))
                .after(core.tell(telling)),
        "the report arrives");
    if (flight.inTerm) {
      // One that dies between a late Set and its report is the stated limit of the lease.
      moves.otherwise(
          () -> with(target, site).after(core.setLive(flight.node, false)), "the master crashes");
    }
  }

  private void restart(int target, Moves moves) {
    Site site = sites.get(target);
    Flat device = core.target(target).spec().getPersistent() ? site.device : Flat.EMPTY;
    moves.otherwise(
        () -> with(target, new Site(device, true, site.excused, site.flights)),
        "a device restarts");
  }

  private World tell(int target, String node, Task task, Ending ending) {
    return after(core.tell(new Core.Telling(target, node, Job.bare(task), ending, true, false)));
  }

  private World with(int target, Site site) {
    List<Site> next = new ArrayList<>(sites);
    next.set(target, site);
    return new World(core, next);
  }

  private World after(Core.Step step) {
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
          new Site(site.device, site.lost && sameConnection, site.excused, Set.copyOf(flights)));
    }
    return new World(step.to(), next);
  }

  /** All that matters of it now is what it carries, and whether that is still to land. */
  private static Flight stale(Flight flight) {
    Job job = new Job(Task.APPLY, 0, false, flight.job.operations());
    return new Flight(
        flight.node, job, flight.ending == null ? null : Ending.ACCEPTED, false, false);
  }

  /** A device with nothing on its way and nothing to come holds what the naive model says. */
  void requireConsistency() {
    for (int i = 0; i < sites.size(); i++) {
      int target = i;
      Site site = sites.get(target);
      boolean settled =
          site.flights.isEmpty()
              && !site.lost
              && core.job(target).isEmpty()
              && !core.target(target).master().isEmpty();
      Promise.CONSISTENCY.require(
          !settled || site.excused || site.device.equals(core.expected(target)),
          () -> "a device holds " + site.device + " in place of " + core.expected(target));
    }
  }
}

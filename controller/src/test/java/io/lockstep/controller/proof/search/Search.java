package io.lockstep.controller.proof.search;

import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.proof.Promise;
import io.lockstep.controller.proof.TraceFormat;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Visits every state of a small world, in order of how many requests and faults lead to it. So a
 * search that is cut short has still seen every interleaving up to some depth, and a failure is
 * reported with a short trace.
 */
final class Search {
  /** A bound on steps, far above what three transactions need without faults. */
  private static final int MOST_STEPS_TO_AN_END = 200;

  /**
   * @param depth every interleaving with at most this many requests and faults was seen
   */
  record Summary(int states, int coreStates, int depth, boolean complete) {}

  /** A state, and how it was first reached. */
  private static final class Visit {
    final World world;
    final Visit from;
    final String how;
    boolean placed;
    boolean canEnd;

    Visit(World world, Visit from, String how) {
      this.world = world;
      this.from = from;
      this.how = how;
    }
  }

  private final Scope scope;
  private final CoreState.Space space;
  private final Map<World, Visit> visits = new HashMap<>();
  private final Map<List<World.Site>, List<World.Site>> surroundings = new HashMap<>();

  Search(Scope scope) {
    this.scope = scope;
    this.space = new CoreState.Space(scope);
  }

  /** Starts with every node live and every device in step, and stops at this many states. */
  Summary run(int mostStates) {
    World start =
        new World(
            space.start(),
            Collections.nCopies(scope.targets().size(), World.Site.fresh(scope.factory())));
    while (!start.moves(scope, true).isEmpty()) {
      start = start.moves(scope, true).get(0).next();
    }
    List<Visit> level = new ArrayList<>();
    spread(visit(start, null, "start"), level);
    for (int depth = 0; ; depth++) {
      List<Visit> deeper = new ArrayList<>();
      for (Visit visit : level) {
        if (visits.size() >= mostStates) {
          return new Summary(visits.size(), space.size(), depth, false);
        }
        successors(visit, false).forEach(next -> spread(next, deeper));
      }
      if (deeper.isEmpty()) {
        return new Summary(visits.size(), space.size(), depth, true);
      }
      level = deeper;
    }
  }

  /** Adds a state to a level, and all that follow from it with no further request or fault. */
  private void spread(Visit visit, List<Visit> level) {
    if (!visit.placed) {
      visit.placed = true;
      level.add(visit);
      successors(visit, true).forEach(next -> spread(next, level));
    }
  }

  private List<Visit> successors(Visit visit, boolean goingWell) {
    List<World.Move> moves;
    try {
      moves = visit.world.moves(scope, goingWell);
    } catch (AssertionError | RuntimeException failure) {
      throw new Found(visit, failure);
    }
    return moves.stream().map(move -> visit(move.next(), visit, move.how())).toList();
  }

  /**
   * Checks each new state, and follows it until all work ends or it meets a state that was already
   * checked.
   */
  private Visit visit(World world, Visit from, String how) {
    Visit first = find(world, from, how);
    List<Visit> way = new ArrayList<>();
    Visit at = first;
    try {
      while (at != null && !at.canEnd) {
        at.world.requireConsistency();
        way.add(at);
        Promise.TERMINATION.require(way.size() < MOST_STEPS_TO_AN_END, () -> "it goes on for ever");
        at = whenAllGoesWell(at);
      }
    } catch (AssertionError | RuntimeException failure) {
      throw new Found(at, failure);
    }
    way.forEach(visit -> visit.canEnd = true);
    return first;
  }

  /** The next state with no request and no fault, or null at the end. */
  private Visit whenAllGoesWell(Visit visit) {
    List<World.Move> moves = visit.world.moves(scope, true);
    if (!moves.isEmpty()) {
      return find(moves.get(0).next(), visit, moves.get(0).how());
    }
    State state = visit.world.core().state();
    Promise.TERMINATION.require(
        state.open().isEmpty() && state.targets().values().stream().allMatch(Target::isIdle),
        () -> "nothing more happens, and work is left");
    return null;
  }

  private Visit find(World world, Visit from, String how) {
    Visit known = visits.get(world);
    if (known == null) {
      World shared = new World(world.core(), surroundings.computeIfAbsent(world.sites(), s -> s));
      known = new Visit(shared, from, how);
      visits.put(shared, known);
    }
    return known;
  }

  /** A broken promise, with the steps that lead to it. */
  private static final class Found extends AssertionError {
    private static final long serialVersionUID = 1;

    Found(Visit visit, Throwable failure) {
      super(
          failure.getMessage() + "\nat, or one step after, the end of:\n" + story(visit), failure);
    }

    private static String story(Visit last) {
      Deque<String> lines = new ArrayDeque<>();
      for (Visit visit = last; visit != null; visit = visit.from) {
        State state = visit.world.core().state();
        Stream<String> devices = visit.world.sites().stream().map(site -> "" + site.device());
        Stream<String> transactions =
            LongStream.rangeClosed(1, state.lastTransaction())
                .mapToObj(index -> TraceFormat.of(state.require(index)).replace("\n ", ";"));
        lines.addFirst("  " + visit.how + ": " + Stream.concat(devices, transactions).toList());
      }
      return String.join("\n", lines);
    }
  }
}

package io.lockstep.model.schema;

import io.lockstep.model.Budget;
import java.lang.ref.SoftReference;
import java.util.BitSet;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The deterministic automaton of a {@link Regex}, built as far as texts have led. A known
 * transition costs one lookup, so ordinary patterns match at almost no cost, and the budget can be
 * small enough to stop a costly pattern quickly. Thread-safe: threads that race only repeat work.
 */
final class LazyAutomaton {
  private static final int ASCII = 128;

  /** When the states take about this many bytes, they are dropped and built again. */
  private static final int MAX_BYTES = 1 << 20;

  /** What a state takes beside its set, and what a transition on another character takes. */
  private static final int STATE_BYTES = 700;

  private static final int TRANSITION_BYTES = 50;

  /** The characters on known transitions that count as one step. */
  private static final int CHARACTERS_PER_STEP = 2;

  /** The steps that making or finding a state counts as, beside following the pattern. */
  private static final int STATE_STEPS = 70;

  private static final class State {
    /** The pattern's states that the text so far leads to. */
    final BitSet reached;

    final boolean isStart;
    final @Nullable State[] onAscii = new State[ASCII];
    final Map<Integer, State> onOther = new ConcurrentHashMap<>();
    @Nullable Boolean accepts;

    State(BitSet reached, boolean isStart) {
      this.reached = reached;
      this.isStart = isStart;
    }
  }

  private record States(State start, Map<BitSet, State> known, AtomicInteger bytes) {}

  private final Regex regex;

  /** Soft, because the models of a node can have a great many patterns. */
  private volatile @Nullable SoftReference<States> built;

  LazyAutomaton(Regex regex) {
    this.regex = regex;
  }

  boolean matches(String text, Budget budget) {
    SoftReference<States> kept = built;
    States found = kept == null ? null : kept.get();
    States states = found == null ? startAnew() : found;
    State state = states.start;
    int at = 0;
    while (at < text.length() && !state.reached.isEmpty()) {
      int c = text.codePointAt(at);
      at += Character.charCount(c);
      State next = c < ASCII ? state.onAscii[c] : state.onOther.get(c);
      if (next == null) {
        if (states.bytes.get() > MAX_BYTES) {
          states = startAnew();
          state = new State(state.reached, state.isStart);
        }
        next = add(states, state, c, budget);
      }
      state = next;
    }
    budget.spend(1 + at / CHARACTERS_PER_STEP);
    Boolean accepts = state.accepts;
    if (accepts == null) {
      accepts = regex.accepts(state.reached, state.isStart, budget);
      state.accepts = accepts;
    }
    return accepts;
  }

  private States startAnew() {
    States states =
        new States(new State(regex.start(), true), new ConcurrentHashMap<>(), new AtomicInteger());
    built = new SoftReference<>(states);
    return states;
  }

  private State add(States states, State from, int c, Budget budget) {
    budget.spend(STATE_STEPS);
    State next =
        states.known.computeIfAbsent(
            regex.after(from.reached, from.isStart, c, budget),
            reached -> {
              states.bytes.addAndGet(STATE_BYTES + reached.size() / Byte.SIZE);
              return new State(reached, false);
            });
    if (c < ASCII) {
      from.onAscii[c] = next;
    } else {
      states.bytes.addAndGet(TRANSITION_BYTES);
      from.onOther.put(c, next);
    }
    return next;
  }
}

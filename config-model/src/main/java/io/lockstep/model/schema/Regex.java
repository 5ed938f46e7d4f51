package io.lockstep.model.schema;

import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.RegexParser.Term;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A pattern, matched against the whole text by following all its states at once. It is our own
 * because no library has XSD's syntax, no backtracking and a count of its steps. Thread-safe.
 */
public final class Regex {
  private static final int ACCEPT = 0;

  /** Takes one character that passes the test, or else goes both ways without taking any. */
  private record State(
      @Nullable IntPredicate test, Term.@Nullable Anchor anchor, int next, int or) {}

  private final String text;
  private final boolean posix;
  private final List<State> states = new ArrayList<>();
  private final int start;
  private final LazyAutomaton automaton = new LazyAutomaton(this);

  /** An upper bound on the steps of testing a character that is not ASCII. */
  private final long classSteps;

  private Regex(String text, boolean posix) throws TypeMismatch {
    this.text = text;
    this.posix = posix;
    Term term = new RegexParser(text, posix).parse();
    states.add(new State(c -> false, null, ACCEPT, ACCEPT));
    start = compile(term, ACCEPT);
    classSteps = 1 + 10 * text.chars().filter(c -> c == '\\' || c == '[').count();
  }

  /** Compiles XML Schema's syntax, in which {@code ^} and {@code $} are ordinary characters. */
  public static Regex xsd(String text) throws TypeMismatch {
    return new Regex(text, false);
  }

  /** Compiles the POSIX syntax of older OpenConfig modules, with anchors and {@code [:alpha:]}. */
  public static Regex posix(String text) throws TypeMismatch {
    return new Regex(text, true);
  }

  public static Regex of(String text, boolean posix) throws TypeMismatch {
    return new Regex(text, posix);
  }

  boolean isPosix() {
    return posix;
  }

  public int size() {
    return states.size();
  }

  public boolean matches(String input, Budget budget) {
    return automaton.matches(input, budget);
  }

  BitSet start() {
    BitSet reached = new BitSet();
    reached.set(start);
    return reached;
  }

  /** The states that a character leads to from these states. */
  BitSet after(BitSet reached, boolean atStart, int c, Budget budget) {
    BitSet all = closure(reached, atStart, false, budget);
    // Tests of ASCII characters are tabled, and others go through each class of their set.
    budget.spend((long) all.cardinality() * (c < 128 ? 1 : classSteps));
    BitSet next = new BitSet();
    for (int index = all.nextSetBit(0); index >= 0; index = all.nextSetBit(index + 1)) {
      State state = states.get(index);
      if (state.test != null && state.test.test(c)) {
        next.set(state.next);
      }
    }
    return next;
  }

  boolean accepts(BitSet reached, boolean atStart, Budget budget) {
    return closure(reached, atStart, true, budget).get(ACCEPT);
  }

  /** The states, with those that they lead to without taking a character. */
  private BitSet closure(BitSet reached, boolean atStart, boolean atEnd, Budget budget) {
    BitSet all = (BitSet) reached.clone();
    Deque<State> forks = new ArrayDeque<>();
    reached.stream().mapToObj(states::get).forEach(forks::push);
    while (!forks.isEmpty()) {
      State state = forks.pop();
      if (state.test == null
          && (state.anchor == null || (state.anchor.start() ? atStart : atEnd))) {
        reach(state.next, all, forks);
        reach(state.or, all, forks);
      }
    }
    budget.spend(all.cardinality() + all.length() / Long.SIZE);
    return all;
  }

  private void reach(int index, BitSet all, Deque<State> forks) {
    if (!all.get(index)) {
      all.set(index);
      forks.push(states.get(index));
    }
  }

  /** The state from which the term leads to {@code next}. */
  private int compile(Term term, int next) throws TypeMismatch {
    if (term instanceof Term.One one) {
      return state(new State(one.test(), null, next, next));
    }
    if (term instanceof Term.Anchor anchor) {
      return state(new State(null, anchor, next, next));
    }
    if (term instanceof Term.Repeat repeat) {
      return repeat(repeat, next);
    }
    int entry = -1;
    for (List<Term> branch : ((Term.Either) term).branches()) {
      int at = next;
      for (int i = branch.size() - 1; i >= 0; i--) {
        at = compile(branch.get(i), at);
      }
      // Even an empty group gets a state, so that repeating it meets the limit.
      entry = fork(at, entry < 0 ? at : entry);
    }
    return entry;
  }

  private int repeat(Term.Repeat repeat, int next) throws TypeMismatch {
    int at = next;
    if (repeat.max() == Term.Repeat.UNBOUNDED) {
      at = fork(next, next);
      states.set(at, new State(null, null, compile(repeat.term(), at), next));
    }
    for (int i = repeat.min(); i < repeat.max(); i++) {
      at = fork(compile(repeat.term(), at), next);
    }
    for (int i = 0; i < repeat.min(); i++) {
      at = compile(repeat.term(), at);
    }
    return at;
  }

  private int fork(int one, int other) throws TypeMismatch {
    return state(new State(null, null, one, other));
  }

  private int state(State state) throws TypeMismatch {
    if (states.size() == Limits.PATTERN_STATES) {
      throw new TypeMismatch("it is " + Limits.over(Limits.PATTERN_STATES, "states in a pattern"));
    }
    states.add(state);
    return states.size() - 1;
  }

  @Override
  public String toString() {
    return text;
  }
}

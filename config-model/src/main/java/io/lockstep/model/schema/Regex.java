package io.lockstep.model.schema;

import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.RegexParser.Term;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A pattern, matched against the whole text by following all its states at once. It is our own
 * because no library has XSD's syntax, no backtracking and a count of its steps. Immutable.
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

  private Regex(String text, boolean posix) throws TypeMismatch {
    this.text = text;
    this.posix = posix;
    Term term = new RegexParser(text, posix).parse();
    states.add(new State(c -> false, null, ACCEPT, ACCEPT));
    start = compile(term, ACCEPT);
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
    // The place, plus one, at which each state was last reached.
    int[] reached = new int[states.size()];
    int[] now = new int[states.size()];
    int[] next = new int[states.size()];
    budget.spend(states.size() / 8);
    int count = add(start, now, 0, reached, 0);
    for (int at = 0; count > 0; ) {
      int c = at < input.length() ? input.codePointAt(at) : -1;
      int after = at + Character.charCount(c);
      int nextCount = 0;
      for (int i = 0; i < count; i++) {
        State state = states.get(now[i]);
        if (state.test == null
            && (state.anchor == null || (state.anchor.start() ? at == 0 : c < 0))) {
          count = add(state.or, now, add(state.next, now, count, reached, at), reached, at);
        }
      }
      budget.spend(count);
      if (c < 0) {
        return reached[ACCEPT] == at + 1;
      }
      for (int i = 0; i < count; i++) {
        State state = states.get(now[i]);
        if (state.test != null && state.test.test(c)) {
          nextCount = add(state.next, next, nextCount, reached, after);
        }
      }
      int[] spare = now;
      now = next;
      next = spare;
      count = nextCount;
      at = after;
    }
    return false;
  }

  private static int add(int state, int[] set, int count, int[] reached, int at) {
    if (reached[state] == at + 1) {
      return count;
    }
    reached[state] = at + 1;
    set[count] = state;
    return count + 1;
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

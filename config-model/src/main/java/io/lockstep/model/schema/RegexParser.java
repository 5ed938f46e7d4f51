package io.lockstep.model.schema;

import com.google.common.collect.Range;
import com.google.common.collect.TreeRangeSet;
import io.lockstep.model.Limits;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the syntax of XML Schema's regular expressions, or of POSIX's extended ones. */
final class RegexParser {
  private static final Pattern COUNT = Pattern.compile("\\{([0-9]{1,9})(,([0-9]{0,9}))?}");
  private static final Pattern POSIX_CLASS = Pattern.compile("\\[:([a-z]+):]");
  // Limits the named classes, such as \d, in one [...] set. Each class is tested against every
  // character, and the step budget does not count those tests.
  private static final int NAMED_IN_ONE_SET = 32;

  sealed interface Term {
    record One(IntPredicate test) implements Term {}

    record Anchor(boolean start) implements Term {}

    record Either(List<List<Term>> branches) implements Term {}

    record Repeat(Term term, int min, int max) implements Term {
      static final int UNBOUNDED = -1;
    }
  }

  private final String text;
  private final boolean posix;
  private int at;

  RegexParser(String text, boolean posix) {
    this.text = text;
    this.posix = posix;
  }

  Term parse() throws TypeMismatch {
    if (text.length() > Limits.PATTERN_STATES) {
      throw new TypeMismatch("it is " + Limits.over(Limits.PATTERN_STATES, "states in a pattern"));
    }
    Term term = either(0);
    if (at < text.length()) {
      throw wrong("an unmatched )");
    }
    return term;
  }

  private Term either(int depth) throws TypeMismatch {
    List<List<Term>> branches = new ArrayList<>();
    do {
      List<Term> branch = new ArrayList<>();
      while (at < text.length() && !sees("|") && !sees(")")) {
        branch.add(quantified(atom(depth)));
      }
      branches.add(branch);
    } while (takes("|"));
    return new Term.Either(branches);
  }

  private Term atom(int depth) throws TypeMismatch {
    if (takes("(?:") || takes("(")) {
      Term group = either(deeper(depth));
      expect(")");
      return group;
    } else if (takes("[")) {
      return new Term.One(set(depth));
    } else if (takes(".")) {
      return new Term.One(c -> c != '\n' && c != '\r');
    } else if (posix && (sees("^") || sees("$"))) {
      return new Term.Anchor(text.charAt(at++) == '^');
    } else if (sees("*") || sees("+") || sees("?")) {
      throw wrong("nothing to repeat");
    }
    IntPredicate named = namedClass();
    if (named != null) {
      return new Term.One(named);
    }
    int literal = character();
    return new Term.One(c -> c == literal);
  }

  private Term quantified(Term term) throws TypeMismatch {
    Term.Repeat repeat;
    Matcher count = COUNT.matcher(text).region(at, text.length());
    if (takes("?")) {
      repeat = new Term.Repeat(term, 0, 1);
    } else if (sees("*") || sees("+")) {
      repeat = new Term.Repeat(term, text.charAt(at++) == '*' ? 0 : 1, Term.Repeat.UNBOUNDED);
    } else if (count.lookingAt()) {
      at = count.end();
      int min = Integer.parseInt(count.group(1));
      String max = count.group(2) == null ? count.group(1) : count.group(3);
      if (!max.isEmpty() && Integer.parseInt(max) < min) {
        throw wrong("a count that runs backwards");
      }
      repeat =
          new Term.Repeat(term, min, max.isEmpty() ? Term.Repeat.UNBOUNDED : Integer.parseInt(max));
    } else {
      return term;
    }
    // Reluctance, which some models borrow from Perl, does not change what matches as a whole.
    takes("?");
    return repeat;
  }

  /** Parses a character class, after its opening bracket. */
  private IntPredicate set(int depth) throws TypeMismatch {
    boolean negated = takes("^");
    TreeRangeSet<Integer> ranges = TreeRangeSet.create();
    Set<IntPredicate> named = new LinkedHashSet<>();
    IntPredicate subtracted = c -> false;
    do {
      IntPredicate some = posix && sees("[:") ? posixClass() : namedClass();
      if (some != null) {
        named.add(some);
        if (named.size() > NAMED_IN_ONE_SET) {
          throw wrong("over " + NAMED_IN_ONE_SET + " classes in one set");
        }
      } else {
        ranges.add(range());
      }
      if (!posix && takes("-[")) {
        subtracted = set(deeper(depth));
        break;
      }
    } while (!sees("]"));
    expect("]");
    IntPredicate without = subtracted;
    return CharacterClasses.tabled(
        c ->
            (ranges.contains(c) || named.stream().anyMatch(some -> some.test(c))) != negated
                && !without.test(c));
  }

  private Range<Integer> range() throws TypeMismatch {
    int low = character();
    int high = !sees("-]") && !sees("-[") && takes("-") ? character() : low;
    if (high < low) {
      throw wrong("a range that runs backwards");
    }
    return Range.closed(low, high);
  }

  private @Nullable IntPredicate namedClass() throws TypeMismatch {
    if (!sees("\\") || at + 1 == text.length()) {
      return null;
    }
    char letter = text.charAt(at + 1);
    IntPredicate test = CharacterClasses.shorthand(Character.toLowerCase(letter));
    if (test != null) {
      at += 2;
    } else if (takes("\\p{") || takes("\\P{")) {
      int end = text.indexOf('}', at);
      test = known(end < 0 ? null : CharacterClasses.unicode(text.substring(at, end)));
      at = end + 1;
    } else {
      return null;
    }
    return Character.isUpperCase(letter) ? test.negate() : test;
  }

  private IntPredicate posixClass() throws TypeMismatch {
    Matcher name = POSIX_CLASS.matcher(text).region(at, text.length());
    IntPredicate test = known(name.lookingAt() ? CharacterClasses.posix(name.group(1)) : null);
    at = name.end();
    return test;
  }

  private IntPredicate known(@Nullable IntPredicate test) throws TypeMismatch {
    if (test == null) {
      throw wrong("an unknown class");
    }
    return test;
  }

  private int character() throws TypeMismatch {
    boolean escaped = takes("\\");
    if (at == text.length()) {
      throw wrong("an early end");
    }
    int c = text.codePointAt(at);
    at += Character.charCount(c);
    if (!escaped || !Character.isLetterOrDigit(c)) {
      return c;
    }
    int control = "nrt".indexOf(c);
    if (control < 0) {
      throw wrong("an unknown escape");
    }
    return "\n\r\t".charAt(control);
  }

  private static int deeper(int depth) throws TypeMismatch {
    if (depth == Limits.EXPRESSION_DEPTH) {
      throw new TypeMismatch("it is " + Limits.over(Limits.EXPRESSION_DEPTH, "nested brackets"));
    }
    return depth + 1;
  }

  private boolean sees(String token) {
    return text.startsWith(token, at);
  }

  private boolean takes(String token) {
    boolean seen = sees(token);
    at += seen ? token.length() : 0;
    return seen;
  }

  private void expect(String token) throws TypeMismatch {
    if (!takes(token)) {
      throw wrong("no " + token);
    }
  }

  private TypeMismatch wrong(String what) {
    return new TypeMismatch("it has " + what + " at character " + at);
  }
}

package io.lockstep.controller.northbound.call;

import io.lockstep.api.log.Result;
import io.lockstep.controller.core.query.Glob;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.model.BadInput;
import io.lockstep.model.RequestWork;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** The rule for the names of targets, models, consumers and nodes. */
public final class NameRules {
  public static final int MAX_LENGTH = 253;

  /** Excludes characters that are special in a glob, a command-line list or a terminal. */
  private static final Pattern NAME = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_.:@+-]*");

  /** What it costs to select one target. */
  private static final int SELECT_STEPS = 40;

  private NameRules() {}

  public static String checked(String kind, String name) throws BadInput {
    String of = ("aeiou".indexOf(kind.charAt(0)) < 0 ? "a " : "an ") + kind;
    if (name.length() > MAX_LENGTH) {
      throw new BadInput("%s's name has a limit of %d characters".formatted(of, MAX_LENGTH));
    }
    if (!NAME.matcher(name).matches()) {
      throw new BadInput(
          "'%s' cannot name %s: a name has letters, digits and _ . : @ + -, and begins with a letter, a digit or _"
              .formatted(name, of));
    }
    return name;
  }

  /** Resolves names and globs to targets. Each name or glob must match at least one target. */
  public static SortedSet<String> select(State state, List<String> wanted) throws Refused {
    SortedSet<String> names = new TreeSet<>();
    for (String one : wanted) {
      List<String> found =
          Glob.isGlob(one)
              ? state.targets().keys().stream()
                  .filter(name -> Glob.matches(one, name, NameRules::charge))
                  .toList()
              : List.of(Lookup.target(state, one).name());
      if (found.isEmpty()) {
        throw new Refused(Result.Refusal.NOT_FOUND, "no target matches '" + one + "'");
      }
      RequestWork.spend((long) SELECT_STEPS * found.size());
      names.addAll(found);
    }
    return names;
  }

  private static void charge(int compared) {
    RequestWork.spend(3 + compared / 2);
  }
}

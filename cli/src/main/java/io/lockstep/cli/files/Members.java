package io.lockstep.cli.files;

import io.lockstep.model.schema.Misfit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The members of a mapping that is being read. */
final class Members {
  private final Map<String, Item.Member> byName = new LinkedHashMap<>();

  /** Most readers let the second of two win in silence, which loses half of a change. */
  void add(Item.Member member) throws Mistake {
    Item.Member earlier = byName.putIfAbsent(member.name(), member);
    if (earlier != null) {
      throw new Mistake(
          member.line(),
          Misfit.quote(member.name()) + " is given twice, first on line " + earlier.line());
    }
  }

  void addIfAbsent(Item.Member member) {
    byName.putIfAbsent(member.name(), member);
  }

  Item.Mapping mapping(int line) {
    return new Item.Mapping(line, List.copyOf(byName.values()));
  }
}

package io.lockstep.model.validate;

import com.google.common.collect.Comparators;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Value;
import io.lockstep.model.xpath.DataNode;
import io.lockstep.model.xpath.Document;
import io.lockstep.model.xpath.RuleDependencies;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks that no two entries of a list agree in all the given leaves, defaults included. */
record UniqueCheck(SchemaNode context, SchemaNode list, List<List<Name>> leaves) implements Check {
  @Override
  public void check(Document document, DataNode at, Consumer<Violation> violations) {
    // A sorted map, since an attacker could pick values whose hashes collide.
    Map<List<String>, List<DataNode>> byValues =
        new TreeMap<>(Comparators.<String, String>lexicographical(Comparator.naturalOrder()));
    for (DataNode entry : document.children(at, list)) {
      List<String> values = new ArrayList<>(leaves.size());
      for (List<Name> leafPath : leaves) {
        Optional.ofNullable(valueAt(document, entry, leafPath))
            .ifPresent(value -> values.add(value.text()));
      }
      if (values.size() == leaves.size()) {
        byValues.computeIfAbsent(values, v -> new ArrayList<>(1)).add(entry);
      }
    }
    byValues.forEach(
        (values, entries) -> {
          for (DataNode entry : entries.size() > 1 ? entries : List.<DataNode>of()) {
            violations.accept(new Violation(entry.path(), Violation.Rule.UNIQUE, message(values)));
          }
        });
  }

  private static @Nullable Value valueAt(Document document, DataNode entry, List<Name> leafPath) {
    DataNode at = entry;
    for (Name name : leafPath) {
      at = document.child(at, at.schema().require(name), Key.NONE);
      if (at == null) {
        return null;
      }
    }
    return at.value();
  }

  private String message(List<String> values) {
    StringJoiner shared = new StringJoiner(" and ", "breaks unique: another entry also has ", "");
    for (int i = 0; i < leaves.size(); i++) {
      SchemaNode leaf = list;
      for (Name name : leaves.get(i)) {
        leaf = leaf.require(name);
      }
      String leafPath = leaves.get(i).stream().map(Name::local).collect(Collectors.joining("/"));
      shared.add(
          leaf.secret() ? "this " + leafPath : leafPath + " " + ErrorText.quote(values.get(i)));
    }
    return shared.toString();
  }

  @Override
  public void describe(RuleDependencies reads) {
    for (List<Name> leafPath : leaves) {
      reads.descendant(context, Stream.concat(Stream.of(list.name()), leafPath.stream()).toList());
    }
  }

  @Override
  public boolean appliesToImplied() {
    return false;
  }
}

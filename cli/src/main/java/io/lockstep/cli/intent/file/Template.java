package io.lockstep.cli.intent.file;

import io.lockstep.cli.files.FileError;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * A compiled part of an intent file. It yields one result, or through {@code for} and {@code if}
 * any number of them.
 */
interface Template<T> {
  void render(Scope scope, Consumer<T> results) throws FileError;

  /** Yields the results of each part in turn. */
  static <T> Template<T> all(List<Template<T>> parts) {
    return (scope, results) -> {
      for (Template<T> part : parts) {
        part.render(scope, results);
      }
    };
  }

  default List<T> toList(Scope scope) throws FileError {
    List<T> results = new ArrayList<>(1);
    render(scope, results::add);
    return results;
  }
}

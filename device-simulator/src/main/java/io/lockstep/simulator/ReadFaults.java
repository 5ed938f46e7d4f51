package io.lockstep.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.grpc.Status;
import io.grpc.StatusException;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/**
 * How a device's answers differ from what it holds. The keys in the paths may be wildcards.
 *
 * @param failure the status of a read that overlaps {@code failingPath}; OK for no fault
 */
record ReadFaults(
    Status.Code failure,
    Path failingPath,
    List<Path> hidden,
    List<Path> masked,
    List<Path> hashed,
    Map<Path, LongSupplier> salted,
    boolean upperCase,
    AnswerForm form) {
  static final ReadFaults NONE =
      new ReadFaults(
          Status.Code.OK,
          Path.ROOT,
          List.of(),
          List.of(),
          List.of(),
          Map.of(),
          false,
          AnswerForm.PLAIN);

  private static final Value MASK = new Value.Text("********");

  /** What the answer to a Get looks like. */
  enum AnswerForm {
    PLAIN,
    WRAPPED,
    NATIVE
  }

  ReadFaults failing(Status.Code code, Path path) {
    return new ReadFaults(code, path, hidden, masked, hashed, salted, upperCase, form);
  }

  ReadFaults hiding(Path path) {
    return new ReadFaults(
        failure, failingPath, plus(hidden, path), masked, hashed, salted, upperCase, form);
  }

  ReadFaults masking(Path path) {
    return new ReadFaults(
        failure, failingPath, hidden, plus(masked, path), hashed, salted, upperCase, form);
  }

  ReadFaults hashing(Path path) {
    return new ReadFaults(
        failure, failingPath, hidden, masked, plus(hashed, path), salted, upperCase, form);
  }

  ReadFaults salting(Path path, LongSupplier salt) {
    Map<Path, LongSupplier> more = new TreeMap<>(salted);
    more.put(path, salt);
    return new ReadFaults(failure, failingPath, hidden, masked, hashed, more, upperCase, form);
  }

  ReadFaults inUpperCase() {
    return new ReadFaults(failure, failingPath, hidden, masked, hashed, salted, true, form);
  }

  ReadFaults inForm(AnswerForm other) {
    return new ReadFaults(failure, failingPath, hidden, masked, hashed, salted, upperCase, other);
  }

  private static List<Path> plus(List<Path> paths, Path path) {
    return Stream.concat(paths.stream(), Stream.of(path)).distinct().toList();
  }

  void checkReadable(Path asked) throws StatusException {
    if (failure != Status.Code.OK && (asked.covers(failingPath) || failingPath.covers(asked))) {
      throw failure.toStatus().withDescription("the device was told to fail reads").asException();
    }
  }

  boolean conceals(Path path) {
    return Stream.concat(hidden.stream(), masked.stream()).anyMatch(each -> each.covers(path));
  }

  /** A configuration as the device shows it. An entry is still found by its canonical key. */
  Branch shown(Schema schema, Branch config) {
    Branch shown = config;
    if (upperCase) {
      shown =
          rewrite(
              shown,
              Path.ROOT,
              (path, value) -> schema.require(path).holdsCanonicalForm() ? upper(value) : value);
    }
    for (Path pattern : hashed) {
      shown = rewrite(shown, pattern, ReadFaults::hash);
    }
    for (Map.Entry<Path, LongSupplier> each : salted.entrySet()) {
      long salt = each.getValue().getAsLong();
      shown = rewrite(shown, each.getKey(), (path, value) -> encrypt(path, value, salt));
    }
    for (Path pattern : masked) {
      shown = rewrite(shown, pattern, (path, value) -> path.isKeyLeaf() ? value : MASK);
    }
    for (Path pattern : hidden) {
      for (Path path : Trees.match(shown, pattern)) {
        shown = Trees.put(shown, path, null, 0);
      }
    }
    return shown;
  }

  private static Branch rewrite(Branch root, Path pattern, BiFunction<Path, Value, Value> how) {
    List<Path> tips = new ArrayList<>();
    Trees.forEachTip(Path.ROOT, root, (path, node) -> tips.add(path));
    Branch result = root;
    for (Path path : tips) {
      if (pattern.covers(path) && Trees.find(root, path) instanceof Leaf leaf) {
        result = Trees.put(result, path, new Leaf(how.apply(path, leaf.value()), 0), 0);
      }
    }
    return result;
  }

  /**
   * Looks like SHA-512 crypt, but is not that algorithm. A value that is already a hash is
   * unchanged.
   */
  private static Value hash(Path path, Value value) {
    if (!(value instanceof Value.Text) || path.isKeyLeaf() || value.text().startsWith("$6$")) {
      return value;
    }
    String salt = digest(path.toString()).substring(0, 16);
    return new Value.Text("$6$" + salt + "$" + digest(salt + value.text()));
  }

  private static Value encrypt(Path path, Value value, long salt) {
    return value instanceof Value.Text && !path.isKeyLeaf()
        ? new Value.Text("$9$" + digest(salt + value.text()).substring(0, 32))
        : value;
  }

  private static String digest(String text) {
    byte[] bytes = Hashing.sha512().hashString(text, UTF_8).asBytes();
    return Base64.getEncoder().withoutPadding().encodeToString(bytes).replace('+', '.');
  }

  /**
   * Converts an address to upper case, except its zone, which is a case-sensitive interface name.
   */
  private static Value upper(Value value) {
    if (value instanceof Value.Many many) {
      return new Value.Many(many.values().stream().map(ReadFaults::upper).toList());
    }
    if (!(value instanceof Value.Text) || !value.text().contains(":")) {
      return value;
    }
    String[] parts = value.text().split("%", 2);
    parts[0] = parts[0].toUpperCase(Locale.ROOT);
    return new Value.Text(String.join("%", parts));
  }

  List<String> describe() {
    List<String> words = new ArrayList<>();
    if (failure != Status.Code.OK) {
      words.add("reads get " + failure + (failingPath.isRoot() ? "" : " at " + failingPath));
    }
    hidden.forEach(path -> words.add("hides " + path));
    masked.forEach(path -> words.add("masks " + path));
    hashed.forEach(path -> words.add("hashes " + path));
    salted.keySet().forEach(path -> words.add("salts " + path + " anew"));
    if (upperCase) {
      words.add("respells addresses");
    }
    if (form != AnswerForm.PLAIN) {
      words.add(form == AnswerForm.WRAPPED ? "wraps its answers" : "answers with a native tree");
    }
    return words;
  }
}

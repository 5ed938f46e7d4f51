package io.lockstep.southbound.probe;

import io.grpc.Status;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.ModelData;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The ways to read a device that are left to try, the most usual first. An error seldom says which
 * setting is wrong, so it only moves similar attempts back, and never rules them out.
 */
final class AttemptQueue {
  private record Option(String value, int cost) {}

  private static final List<Option> ORIGINS =
      List.of(
          new Option("", 0),
          new Option("openconfig", 1),
          new Option("module", 2),
          new Option("native", 3),
          new Option("juniper", 3),
          new Option("rfc7951", 3),
          new Option("cisco_native", 4),
          new Option("eos_native", 4));

  /** Top-level nodes that hold something on nearly every device that has them. */
  private static final List<String> USUAL_NODES =
      List.of("interfaces", "interface", "system", "configure", "configuration", "native");

  private static final int MAX_NODES = 32;
  private static final int BLAMED_COST = 6;

  /** For each setting, the words by which an error blames it. */
  private static final Map<String, Pattern> BLAME =
      Map.of(
          "get-encoding", Pattern.compile("encod"),
          "get-type", Pattern.compile("(request|data|of) ?type"),
          "origin", Pattern.compile("origin"),
          "prefix-target", Pattern.compile("target"));

  private static final Pattern NO_SUCH_METHOD = Pattern.compile("method|service");

  private final Map<String, String> given;
  private final List<Path> nodes;
  private final Map<Map.Entry<String, String>, Integer> blamed = new HashMap<>();
  private final Map<Map<String, String>, Integer> failures = new HashMap<>();
  private List<ReadAttempt> attempts = new ArrayList<>();

  /**
   * @param given settings that the operator has chosen, which every attempt keeps
   */
  AttemptQueue(
      String readWith,
      String target,
      Map<String, String> given,
      Schema schema,
      CapabilityResponse capabilities) {
    this.given = given;
    nodes = likelyNodes(schema, capabilities);
    Map<String, String> start = Map.of("read-with", readWith);
    if (!"top-level".equals(given.get("get-root"))) {
      attempts.add(new ReadAttempt(start, Path.ROOT, 0));
    }
    for (int i = 0; i < nodes.size() && !"whole".equals(given.get("get-root")); i++) {
      int cost = Integer.SIZE - Integer.numberOfLeadingZeros(i + 1);
      attempts.add(new ReadAttempt(start, nodes.get(i), cost));
    }
    vary("get-encoding", encodings(capabilities));
    vary("get-type", List.of(new Option("config", 0), new Option("all", 1)));
    vary("origin", ORIGINS);
    vary("module-prefixes", List.of(new Option("on", 0), new Option("off", 1)));
    vary("prefix-target", List.of(new Option("", 0), new Option(target, 4)));
    attempts.removeIf(this::repeatsAnother);
  }

  /** The model's top-level nodes, the likeliest to hold something first. */
  List<Path> nodes() {
    return nodes;
  }

  @Nullable ReadAttempt poll() {
    ReadAttempt next = attempts.stream().min(Comparator.comparingInt(this::cost)).orElse(null);
    attempts.remove(next);
    return next;
  }

  /** Learns from an attempt that the device refused. */
  void failed(ReadAttempt attempt, Status status) {
    String words = Objects.toString(status.getDescription(), "").toLowerCase(Locale.ROOT);
    if (status.getCode() == Status.Code.UNIMPLEMENTED && NO_SUCH_METHOD.matcher(words).find()) {
      attempts.clear();
    }
    BLAME.forEach(
        (setting, blame) -> {
          if (blame.matcher(words).find()) {
            blamed.put(Map.entry(setting, attempt.get(setting)), BLAMED_COST);
          }
        });
    if (!attempt.path().isRoot() && status.getCode() != Status.Code.NOT_FOUND) {
      failures.merge(attempt.settings(), 1, Integer::sum);
    }
  }

  private int cost(ReadAttempt attempt) {
    int cost = attempt.cost() + failures.getOrDefault(attempt.settings(), 0);
    for (var blame : blamed.entrySet()) {
      cost +=
          attempt.has(blame.getKey().getKey(), blame.getKey().getValue()) ? blame.getValue() : 0;
    }
    return cost;
  }

  private void vary(String setting, List<Option> usual) {
    String chosen = given.get(setting);
    List<Option> options = chosen == null ? usual : List.of(new Option(chosen, 0));
    List<ReadAttempt> varied = new ArrayList<>();
    for (ReadAttempt attempt : attempts) {
      options.forEach(option -> varied.add(attempt.with(setting, option.value, option.cost)));
    }
    attempts = varied;
  }

  /** The root's path names no module, and a subscription has no type. */
  private boolean repeatsAnother(ReadAttempt attempt) {
    return (attempt.path().isRoot()
            && (isVaried(attempt, "module-prefixes", "off")
                || isVaried(attempt, "origin", "module")))
        || (attempt.has("origin", "module") && isVaried(attempt, "module-prefixes", "off"))
        || (attempt.has("read-with", "subscribe") && isVaried(attempt, "get-type", "all"));
  }

  private boolean isVaried(ReadAttempt attempt, String setting, String value) {
    return attempt.has(setting, value) && !given.containsKey(setting);
  }

  /** Capabilities can be wrong, so the encodings that it leaves out are tried too, later. */
  private static List<Option> encodings(CapabilityResponse capabilities) {
    List<Encoding> offered = capabilities.getSupportedEncodingsList();
    List<Option> options = new ArrayList<>();
    int rank = 0;
    for (Encoding encoding : List.of(Encoding.JSON_IETF, Encoding.JSON, Encoding.PROTO)) {
      String name = encoding.name().toLowerCase(Locale.ROOT).replace('_', '-');
      options.add(new Option(name, offered.isEmpty() || offered.contains(encoding) ? rank++ : 3));
    }
    return options;
  }

  private static List<Path> likelyNodes(Schema schema, CapabilityResponse capabilities) {
    Set<String> named =
        capabilities.getSupportedModelsList().stream()
            .map(ModelData::getName)
            .collect(Collectors.toSet());
    return schema.root().children().stream()
        .filter(SchemaNode::isConfig)
        .sorted(
            Comparator.comparing((SchemaNode node) -> !named.contains(node.name().module()))
                .thenComparing(node -> !USUAL_NODES.contains(node.name().local()))
                .thenComparing(node -> node.name().module().startsWith("ietf-")))
        .limit(MAX_NODES)
        .map(SchemaNode::path)
        .toList();
  }
}

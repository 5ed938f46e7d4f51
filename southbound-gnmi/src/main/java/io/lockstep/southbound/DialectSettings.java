package io.lockstep.southbound;

import static java.util.Map.entry;

import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest.DataType;
import io.lockstep.api.log.Registration.Merge;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.southbound.ErrorClassifier.Meaning;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * The dialect presets, and the parser of dialect settings. A preset only overrides the defaults.
 */
final class DialectSettings {
  /** The largest message that is sent to a device or accepted from one. */
  static final int MAX_MESSAGE_BYTES = Limits.SET_BYTES;

  private static final int MIN_MESSAGE_BYTES = 1 << 10;
  private static final long MAX_RPCS_PER_MINUTE = 60_000;
  private static final Duration MAX_TIMEOUT = Duration.ofHours(1);
  private static final Pattern AMOUNT = Pattern.compile("(\\d{1,9}) ?([a-z]*)");
  private static final Map<String, Long> COUNT = Map.of("", 1L);
  private static final Map<String, Long> BYTES = Map.of("", 1L, "kib", 1L << 10, "mib", 1L << 20);
  private static final Map<String, Long> MILLIS =
      Map.of("ms", 1L, "s", 1_000L, "m", 60_000L, "h", 3_600_000L);

  private static final Map<String, String> DEFAULTS =
      Map.ofEntries(
          entry("values", "json-ietf"),
          entry("get-encoding", "json-ietf"),
          entry("get-type", "config"),
          entry("get-root", "whole"),
          entry("read-with", "get"),
          entry("read-before-write", "on"),
          entry("merge", "disjoint"),
          entry("origin", ""),
          entry("prefix-target", ""),
          entry("module-prefixes", "on"),
          entry("arbitration", "on"),
          entry("arbitration-role", ""),
          entry("confirmed-commit", "off"),
          entry("message-size", "64MiB"),
          entry("rpcs-per-minute", "0"),
          entry("connect-timeout", "3s"),
          entry("set-timeout", "30s"),
          entry("get-timeout", "60s"),
          entry("retry-for", "60s"),
          entry("refusal-pattern", ""),
          entry("passing-pattern", ""),
          entry("bad-login-pattern", ""),
          entry("newer-master-pattern", ""),
          entry("unknown-pattern", ""));

  /** The settings, and the values of older settings, that need format level 2. */
  private static final Set<String> FORMAT_TWO =
      Set.of(
          "read-with",
          "read-before-write",
          "merge",
          "retry-for",
          "refusal-pattern",
          "passing-pattern",
          "bad-login-pattern",
          "newer-master-pattern",
          "unknown-pattern",
          "get-encoding=any",
          "get-root=any",
          "origin=module");

  private static final Map<String, Map<String, String>> PRESETS = new LinkedHashMap<>();

  static {
    PRESETS.put("generic", Map.of());
    PRESETS.put(
        "scalar",
        Map.of(
            "values",
            "scalar",
            "get-encoding",
            "any",
            "get-root",
            "any",
            "module-prefixes",
            "off"));
    // The defaults already do all that eos, sros and junos require.
    PRESETS.put("eos", Map.of());
    PRESETS.put(
        "srlinux", Map.of("origin", "openconfig", "rpcs-per-minute", "60", "retry-for", "2m"));
    PRESETS.put("sros", Map.of());
    PRESETS.put("junos", Map.of());
    PRESETS.put("iosxr", Map.of("values", "json-ietf-leaves", "get-root", "top-level"));
    PRESETS.put(
        "sonic",
        Map.of(
            "values",
            "json-ietf-wrapped",
            "get-type",
            "all",
            "get-root",
            "any",
            "message-size",
            "4MiB"));
  }

  private final SortedMap<String, String> texts = new TreeMap<>(DEFAULTS);
  private final List<String> errors = new ArrayList<>();

  private DialectSettings() {}

  static List<String> presets() {
    return List.copyOf(PRESETS.keySet());
  }

  static int formatOf(String name, String value) {
    return FORMAT_TWO.contains(name) || FORMAT_TWO.contains(name + "=" + spelling(value.strip()))
        ? 2
        : 1;
  }

  static DialectSettings of(TargetSpec target) throws BadInput {
    Map<String, String> preset =
        PRESETS.get(target.getDialect().isEmpty() ? "generic" : target.getDialect());
    if (preset == null) {
      throw new BadInput(
          "no dialect is named \"%s\"; there are %s, and auto finds one"
              .formatted(target.getDialect(), String.join(", ", presets())));
    }
    DialectSettings settings = new DialectSettings();
    settings.texts.putAll(preset);
    new TreeMap<>(target.getDialectSettingsMap()).forEach(settings::override);
    return settings;
  }

  private void override(String name, String text) {
    if (texts.replace(name, text.strip()) == null) {
      errors.add(
          "no dialect setting is named \"%s\"; there are %s"
              .formatted(name, String.join(", ", texts.keySet())));
    }
  }

  SortedMap<String, String> texts() throws BadInput {
    dialect();
    return texts;
  }

  Dialect dialect() throws BadInput {
    Dialect dialect =
        new Dialect(
            constant("values", List.of(Dialect.Values.values())),
            new Dialect.Reads(
                encodings(),
                constant("get-type", List.of(DataType.CONFIG, DataType.ALL)),
                constant("get-root", List.of(Dialect.RootRead.values())),
                choice("read-with", List.of("get", "subscribe")) == 1),
            isOn("read-before-write"),
            merge(),
            text("origin"),
            text("prefix-target"),
            isOn("module-prefixes"),
            isOn("arbitration"),
            text("arbitration-role"),
            isOn("confirmed-commit"),
            (int)
                amount(
                    "message-size",
                    BYTES,
                    MIN_MESSAGE_BYTES,
                    MAX_MESSAGE_BYTES,
                    "a size from 1KiB to 64MiB"),
            (int)
                amount(
                    "rpcs-per-minute",
                    COUNT,
                    0,
                    MAX_RPCS_PER_MINUTE,
                    "a number up to 60000, or 0 for no limit"),
            new Dialect.Timeouts(
                time("connect-timeout"),
                time("set-timeout"),
                time("get-timeout"),
                time("retry-for")),
            answers());
    if (!dialect.arbitration() && !dialect.role().isEmpty()) {
      errors.add("dialect setting arbitration-role needs arbitration to be on");
    }
    if (!errors.isEmpty()) {
      throw new BadInput(BadInput.Kind.INVALID, errors);
    }
    return dialect;
  }

  /** Tools that write YAML turn "off" into "false" or "no". */
  private Merge merge() {
    return List.of("false", "no").contains(spelling(text("merge")))
        ? Merge.MERGE_OFF
        : List.of(Merge.MERGE_DISJOINT, Merge.MERGE_ALL, Merge.MERGE_OFF)
            .get(choice("merge", List.of("disjoint", "all", "off")));
  }

  private List<Encoding> encodings() {
    return switch (choice("get-encoding", List.of("json-ietf", "json", "proto", "any"))) {
      case 0 -> List.of(Encoding.JSON_IETF);
      case 1 -> List.of(Encoding.JSON);
      case 2 -> List.of(Encoding.PROTO);
      default -> List.of(Encoding.PROTO, Encoding.JSON_IETF, Encoding.JSON);
    };
  }

  private ErrorClassifier answers() {
    Map<Meaning, BoundedPattern> patterns = new EnumMap<>(Meaning.class);
    for (Meaning meaning : Meaning.values()) {
      String text = text(meaning.setting());
      try {
        if (text.length() > DeviceErrors.MAX_TEXT) {
          errors.add(
              "dialect setting %s passes %d characters"
                  .formatted(meaning.setting(), DeviceErrors.MAX_TEXT));
        } else if (!text.isEmpty()) {
          patterns.put(meaning, new BoundedPattern(text, Pattern.CASE_INSENSITIVE));
        }
      } catch (PatternSyntaxException e) {
        addError(meaning.setting(), "a regular expression: " + e.getDescription());
      }
    }
    return new ErrorClassifier(patterns);
  }

  private String text(String name) {
    return Objects.requireNonNull(texts.get(name));
  }

  /** Tools that write YAML turn "on" into "true" or "yes", so those are accepted too. */
  private boolean isOn(String name) {
    return switch (spelling(text(name))) {
      case "true", "yes" -> true;
      case "false", "no" -> false;
      default -> choice(name, List.of("on", "off")) == 0;
    };
  }

  private <E extends Enum<E>> E constant(String name, List<E> options) {
    return options.get(choice(name, options.stream().map(each -> spelling(each.name())).toList()));
  }

  private int choice(String name, List<String> options) {
    int chosen = options.indexOf(spelling(text(name)));
    if (chosen < 0) {
      addError(name, "one of " + String.join(", ", options));
    }
    return Math.max(chosen, 0);
  }

  private Duration time(String name) {
    return Duration.ofMillis(
        amount(name, MILLIS, 1, MAX_TIMEOUT.toMillis(), "a time such as 500ms or 30s, up to 1h"));
  }

  private long amount(String name, Map<String, Long> units, long min, long max, String wanted) {
    Matcher parts = AMOUNT.matcher(spelling(text(name)));
    Long unit = parts.matches() ? units.get(parts.group(2)) : null;
    long amount = unit == null ? -1 : Long.parseLong(parts.group(1)) * unit;
    if (amount < min || amount > max) {
      addError(name, wanted);
    }
    return amount;
  }

  private void addError(String name, String wanted) {
    errors.add("dialect setting %s is \"%s\", but must be %s".formatted(name, text(name), wanted));
  }

  private static String spelling(String text) {
    return text.toLowerCase(Locale.ROOT).replace('_', '-');
  }
}

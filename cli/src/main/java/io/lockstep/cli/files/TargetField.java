package io.lockstep.cli.files;

import io.lockstep.api.v1.DeviceSecurity;
import io.lockstep.api.v1.DriftPolicy;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.terminal.BooleanWords;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** A target's settings, by the names that inventories give them. */
public enum TargetField {
  NAME("target", "target-name", "device-name"),
  ADDRESS("device", "device-address"),
  MODEL,
  DIALECT,
  DIALECT_SETTINGS("dialect-setting", "settings"),
  PERSISTENT,
  LABELS("label"),
  DRIFT("drift-policy"),
  INSECURE,
  SKIP_VERIFY,
  SERVER_NAME("tls-server-name"),
  CA("tls-ca"),
  CERTIFICATE("cert", "tls-cert"),
  KEY("tls-key"),
  USERNAME("user", "user-name"),
  PASSWORD;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> aliases;

  TargetField(String... aliases) {
    this.aliases = List.of(aliases);
  }

  static Optional<TargetField> named(String typed) {
    String word = NodeShapes.keyword(typed);
    return Stream.of(values())
        .filter(field -> field.keyword().equals(word) || field.aliases.contains(word))
        .findFirst();
  }

  static List<String> keywords() {
    return Stream.of(values()).map(TargetField::keyword).toList();
  }

  String keyword() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /**
   * Sets this field. Labels and dialect settings are added to those that the target already has.
   */
  public TargetSpec.Builder set(TargetSpec.Builder target, String text) throws BadInput {
    DeviceSecurity.Builder security = target.getSecurity().toBuilder();
    return switch (this) {
      case NAME -> target.setName(text);
      case ADDRESS -> target.setAddress(text);
      case MODEL -> target.setModel(text);
      case DIALECT -> target.setDialect(text.toLowerCase(Locale.ROOT));
      case DIALECT_SETTINGS -> target.putAllDialectSettings(KeyValuePairs.parse(text));
      case PERSISTENT -> target.setPersistent(flag(text));
      case LABELS -> target.putAllLabels(KeyValuePairs.parse(text));
      case DRIFT -> target.setDriftPolicy(policy(text));
      case INSECURE -> target.setSecurity(security.setInsecure(flag(text)));
      case SKIP_VERIFY -> target.setSecurity(security.setSkipVerify(flag(text)));
      case SERVER_NAME -> target.setSecurity(security.setServerName(text));
      case CA -> target.setSecurity(security.setCa(reference(text)));
      case CERTIFICATE -> target.setSecurity(security.setCertificate(reference(text)));
      case KEY -> target.setSecurity(security.setKey(reference(text)));
      case USERNAME -> target.setSecurity(security.setUsername(text));
      case PASSWORD -> target.setSecurity(security.setPassword(reference(text)));
    };
  }

  private boolean flag(String text) throws BadInput {
    return BooleanWords.parse(text)
        .orElseThrow(
            () ->
                new BadInput(
                    keyword() + " is " + ErrorText.quote(text) + ", and must be true or false"));
  }

  private static DriftPolicy policy(String text) throws BadInput {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "off" -> DriftPolicy.DRIFT_POLICY_OFF;
      case "report" -> DriftPolicy.DRIFT_POLICY_REPORT;
      case "repair" -> DriftPolicy.DRIFT_POLICY_REPAIR;
      default ->
          throw new BadInput(
              "drift is " + ErrorText.quote(text) + ", and must be off, report or repair");
    };
  }

  /**
   * The node checks this too. Checking here keeps a secret typed by mistake from being sent or
   * shown.
   */
  private String reference(String text) throws BadInput {
    if (!text.isEmpty() && !text.startsWith("file:") && !text.startsWith("env:")) {
      throw new BadInput(
          keyword() + " must be file:PATH or env:NAME, which each node reads for itself");
    }
    return text;
  }
}

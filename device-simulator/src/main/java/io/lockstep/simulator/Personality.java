package io.lockstep.simulator;

import io.lockstep.api.gnmi.Encoding;
import io.lockstep.model.BadInput;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * How strict a device is. Each personality except LENIENT refuses what the dialect of the same name
 * must not send. The rules are written separately from the dialects, so that each checks the other.
 */
public enum Personality {
  /** Accepts all that gNMI allows, and what sloppy clients send. */
  LENIENT,
  GENERIC,
  SCALAR,
  EOS,
  SRLINUX,
  SROS,
  JUNOS,
  IOSXR,
  SONIC;

  private static final int DEFAULT_MESSAGE_BYTES = 64 << 20;
  private static final int SONIC_MESSAGE_BYTES = 4 << 20;

  /** By a dialect's name, or {@code lenient}. */
  public static Personality named(String name) throws BadInput {
    for (Personality personality : values()) {
      if (personality.toString().equals(name)) {
        return personality;
      }
    }
    throw new BadInput(
        "no personality is named \"%s\"; there are %s".formatted(name, Arrays.toString(values())));
  }

  int messageBytes() {
    return this == SONIC ? SONIC_MESSAGE_BYTES : DEFAULT_MESSAGE_BYTES;
  }

  /** The encodings in which the device answers. */
  List<Encoding> encodings() {
    return switch (this) {
      case SCALAR -> List.of(Encoding.PROTO);
      case GENERIC, SONIC -> List.of(Encoding.JSON_IETF);
      case IOSXR -> List.of(Encoding.JSON_IETF, Encoding.PROTO);
      default -> List.of(Encoding.JSON, Encoding.JSON_IETF, Encoding.PROTO);
    };
  }

  /** The origin of the vendor's native models, or empty. */
  String nativeOrigin() {
    return this == SRLINUX ? "native" : this == JUNOS ? "juniper" : "";
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}

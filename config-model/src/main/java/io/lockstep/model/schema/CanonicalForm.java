package io.lockstep.model.schema;

import com.google.common.base.Ascii;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How the values of a string typedef are spelled once they are parsed. YANG gives a typedef's
 * canonical form only in its description, so the typedefs are known here by name.
 */
public enum CanonicalForm {
  /** Text whose case means nothing: hexadecimal digits and domain names. */
  LOWER_CASE,
  /** An IPv6 address as in RFC 5952, section 4. A zone, or a prefix length, follows it. */
  IPV6_ADDRESS,
  /** An IPv6 prefix, in which the bits beyond the length are zero. */
  IPV6_PREFIX,
  /** An IPv4 prefix, in which the bits beyond the length are zero. */
  IPV4_PREFIX;

  // Unions such as ip-address, and derived types such as host-name, follow from these.
  private static final Map<String, CanonicalForm> TYPEDEFS =
      Map.ofEntries(
          Map.entry("ietf-inet-types:ipv6-address", IPV6_ADDRESS),
          Map.entry("ietf-inet-types:ipv6-address-and-prefix", IPV6_ADDRESS),
          Map.entry("ietf-inet-types:ipv6-prefix", IPV6_PREFIX),
          Map.entry("ietf-inet-types:ipv4-prefix", IPV4_PREFIX),
          Map.entry("ietf-inet-types:domain-name", LOWER_CASE),
          Map.entry("ietf-yang-types:mac-address", LOWER_CASE),
          Map.entry("ietf-yang-types:phys-address", LOWER_CASE),
          Map.entry("ietf-yang-types:hex-string", LOWER_CASE),
          Map.entry("ietf-yang-types:uuid", LOWER_CASE),
          Map.entry("openconfig-inet-types:ipv6-address", IPV6_ADDRESS),
          Map.entry("openconfig-inet-types:ipv6-address-zoned", IPV6_ADDRESS),
          // OpenConfig does not say that a prefix's host bits mean nothing, so they are kept.
          Map.entry("openconfig-inet-types:ipv6-prefix", IPV6_ADDRESS),
          Map.entry("openconfig-inet-types:domain-name", LOWER_CASE),
          Map.entry("openconfig-yang-types:mac-address", LOWER_CASE),
          Map.entry("openconfig-yang-types:phys-address", LOWER_CASE),
          Map.entry("openconfig-yang-types:hex-string", LOWER_CASE),
          Map.entry("openconfig-yang-types:hex-string-prefixed", LOWER_CASE));

  /** The form of a typedef; null if its values are kept as written. */
  public static @Nullable CanonicalForm ofTypedef(String module, String name) {
    return TYPEDEFS.get(module + ":" + name);
  }

  /** The form for a leaf that holds an address with a length, though its type is a prefix. */
  public @Nullable CanonicalForm keepingHostBits() {
    return switch (this) {
      case IPV4_PREFIX -> null;
      case IPV6_PREFIX -> IPV6_ADDRESS;
      default -> this;
    };
  }

  /** The canonical spelling, or the text itself if it is no value of this form. */
  String canonical(String text) {
    return switch (this) {
      case LOWER_CASE -> Ascii.toLowerCase(text);
      case IPV4_PREFIX -> IpAddresses.ipv4Prefix(text);
      case IPV6_ADDRESS, IPV6_PREFIX ->
          IpAddresses.ipv6(text, this == IPV6_PREFIX).findFirst().orElse(text);
    };
  }

  /**
   * Other spellings, best first, for a leaf whose own pattern or length refuses the canonical one.
   * Equal values have the same list.
   */
  List<String> alternatives(String text) {
    return switch (this) {
      case LOWER_CASE -> {
        String upper = Ascii.toUpperCase(text);
        yield Stream.of(upper, upper.replaceFirst("^0X", "0x")).distinct().toList();
      }
      case IPV4_PREFIX -> List.of();
      case IPV6_ADDRESS, IPV6_PREFIX -> IpAddresses.ipv6(text, this == IPV6_PREFIX).toList();
    };
  }
}

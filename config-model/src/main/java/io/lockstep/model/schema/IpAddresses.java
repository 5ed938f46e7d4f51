package io.lockstep.model.schema;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.base.Strings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes IP addresses as text. The JDK's and Guava's readers turn an IPv4-mapped IPv6
 * address into an IPv4 address, and look a zone up among this machine's interfaces.
 */
public final class IpAddresses {
  private static final int GROUPS = 8;
  private static final int GROUP_BITS = 16;
  // No leading zeros, which some devices read as octal.
  private static final String OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
  private static final String QUAD = String.join("\\.", OCTET, OCTET, OCTET, OCTET);
  private static final Pattern IPV4 = Pattern.compile(QUAD);
  private static final Pattern IPV4_PREFIX = Pattern.compile(QUAD + "/(3[0-2]|[12]?\\d)");
  private static final Pattern IPV6 =
      Pattern.compile("([\\p{XDigit}:.]{2,45}+)(?:(%.++)|/(12[0-8]|1[01]\\d|\\d\\d?))?");
  private static final Pattern GROUP = Pattern.compile("\\p{XDigit}{1,4}");

  private IpAddresses() {}

  /** The 16-bit groups of an address, two for IPv4 and eight for IPv6; null if it is malformed. */
  public static int @Nullable [] parse(String address) {
    Matcher quad = IPV4.matcher(address);
    return quad.matches() ? new int[] {twoOctets(quad, 1), twoOctets(quad, 3)} : groups(address);
  }

  /** The canonical text of the groups that {@link #parse} returns. */
  public static String format(int[] groups) {
    return groups.length == GROUPS ? compressed(groups) : dotted(groups[0], groups[1]);
  }

  /** The prefix without its host bits, or the text itself if it is no IPv4 prefix. */
  static String ipv4Prefix(String text) {
    Matcher prefix = IPV4_PREFIX.matcher(text);
    if (!prefix.matches()) {
      return text;
    }
    int length = Integer.parseInt(prefix.group(5));
    int[] groups = {twoOctets(prefix, 1), twoOctets(prefix, 3)};
    clearHostBits(groups, length);
    return dotted(groups[0], groups[1]) + "/" + length;
  }

  /**
   * The spellings of an IPv6 address and of the zone or length that follows it, the canonical one
   * first. None if the text is no such address.
   */
  static Stream<String> ipv6(String text, boolean clearHostBits) {
    Matcher parts = IPV6.matcher(text);
    int[] groups = parts.matches() ? groups(parts.group(1)) : null;
    if (groups == null) {
      return Stream.empty();
    }
    if (parts.group(3) == null) {
      String zone = Strings.nullToEmpty(parts.group(2));
      return spellings(groups).map(address -> address + zone);
    }
    int length = Integer.parseInt(parts.group(3));
    if (clearHostBits) {
      clearHostBits(groups, length);
    }
    return spellings(groups).map(address -> address + "/" + length);
  }

  private static Stream<String> spellings(int[] groups) {
    return Stream.<Supplier<String>>of(
            () -> compressed(groups),
            () -> joined(groups, 0, GROUPS, 1),
            () -> joined(groups, 0, GROUPS, 4),
            () -> mixed(groups))
        .map(Supplier::get)
        .flatMap(lower -> Stream.of(lower, Ascii.toUpperCase(lower)));
  }

  /** The first of the longest runs of zero groups becomes {@code ::}, unless it is one group. */
  private static String compressed(int[] groups) {
    int start = 0;
    int longest = 0;
    for (int i = 0, run = 0; i < groups.length; i++) {
      run = groups[i] == 0 ? run + 1 : 0;
      if (run > longest) {
        longest = run;
        start = i + 1 - run;
      }
    }
    return longest < 2
        ? joined(groups, 0, groups.length, 1)
        : joined(groups, 0, start, 1) + "::" + joined(groups, start + longest, groups.length, 1);
  }

  /** With the last 32 bits as an IPv4 address. */
  private static String mixed(int[] groups) {
    String head = compressed(Arrays.copyOf(groups, GROUPS - 2));
    return head + (head.endsWith(":") ? "" : ":") + dotted(groups[GROUPS - 2], groups[GROUPS - 1]);
  }

  private static String joined(int[] groups, int from, int to, int digits) {
    return Arrays.stream(groups, from, to)
        .mapToObj(group -> Strings.padStart(Integer.toHexString(group), digits, '0'))
        .collect(Collectors.joining(":"));
  }

  private static String dotted(int high, int low) {
    return (high >> 8) + "." + (high & 0xFF) + "." + (low >> 8) + "." + (low & 0xFF);
  }

  private static void clearHostBits(int[] groups, int length) {
    for (int i = 0; i < groups.length; i++) {
      int kept = Math.max(0, Math.min(GROUP_BITS, length - i * GROUP_BITS));
      groups[i] &= 0xFFFF << (GROUP_BITS - kept);
    }
  }

  /** The eight groups of an IPv6 address, or null if it is malformed. */
  private static int @Nullable [] groups(String address) {
    int gap = address.indexOf("::");
    List<Integer> head = gap < 0 ? run(address, true) : run(address.substring(0, gap), false);
    List<Integer> tail = gap < 0 ? List.of() : run(address.substring(gap + 2), true);
    if (head == null
        || tail == null
        || (gap < 0 ? head.size() != GROUPS : head.size() + tail.size() >= GROUPS)) {
      return null;
    }
    int[] groups = new int[GROUPS];
    for (int i = 0; i < head.size(); i++) {
      groups[i] = head.get(i);
    }
    for (int i = 0; i < tail.size(); i++) {
      groups[GROUPS - tail.size() + i] = tail.get(i);
    }
    return groups;
  }

  /** The groups on one side of {@code ::}, or null if they are malformed. */
  private static @Nullable List<Integer> run(String text, boolean mayEndInIpv4) {
    List<Integer> groups = new ArrayList<>(GROUPS);
    List<String> parts = text.isEmpty() ? List.of() : Splitter.on(':').splitToList(text);
    for (int i = 0; i < parts.size(); i++) {
      if (GROUP.matcher(parts.get(i)).matches()) {
        groups.add(Integer.parseInt(parts.get(i), 16));
        continue;
      }
      Matcher quad = IPV4.matcher(parts.get(i));
      if (!mayEndInIpv4 || i < parts.size() - 1 || !quad.matches()) {
        return null;
      }
      groups.add(twoOctets(quad, 1));
      groups.add(twoOctets(quad, 3));
    }
    return groups;
  }

  private static int twoOctets(Matcher quad, int first) {
    return (Integer.parseInt(quad.group(first)) << 8) | Integer.parseInt(quad.group(first + 1));
  }
}

package io.lockstep.cli.intent.file;

import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.IpAddresses;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An IPv4 or IPv6 address with a prefix length, such as 10.0.0.1/31. Its methods are called by CEL,
 * and report bad input with an {@link IllegalArgumentException}.
 *
 * @param width 32 or 128
 */
record IpPrefix(BigInteger bits, int width, int length) {
  private static final int GROUP_BITS = 16;
  private static final Pattern PREFIX = Pattern.compile("([^/]+)/([0-9]{1,3})");

  static IpPrefix parse(String text) {
    Matcher parts = PREFIX.matcher(text);
    if (parts.matches()) {
      IpPrefix address = single(parts.group(1));
      int length = Integer.parseInt(parts.group(2));
      if (length <= address.width) {
        return new IpPrefix(address.bits, address.width, length);
      }
    }
    throw new IllegalArgumentException(
        ErrorText.quote(text) + " is no prefix such as 192.0.2.0/24");
  }

  /** Adds to an address. One with a length keeps the length, and must stay in its prefix. */
  static String plus(String address, long offset) {
    boolean hasLength = address.contains("/");
    IpPrefix start = hasLength ? parse(address) : single(address);
    BigInteger sum = start.bits.add(BigInteger.valueOf(offset));
    if (!start.covers(sum)) {
      throw new IllegalArgumentException(
          "%s plus %d is outside %s".formatted(address, offset, start.network()));
    }
    return start.format(sum) + (hasLength ? "/" + start.length : "");
  }

  String address() {
    return format(bits);
  }

  String network() {
    return format(first()) + "/" + length;
  }

  String netmask() {
    return format(BigInteger.ONE.shiftLeft(width).subtract(size()));
  }

  /** The prefix's address with this number. The first is 0, and the last is -1. */
  String host(long number) {
    BigInteger address =
        first().add(BigInteger.valueOf(number)).add(number < 0 ? size() : BigInteger.ZERO);
    if (!covers(address)) {
      throw new IllegalArgumentException(
          "%s has %d addresses, so none has the number %d".formatted(network(), size(), number));
    }
    return format(address);
  }

  /** The subnet of the given length with this number. The first is 0. */
  String subnet(long newLength, long number) {
    if (newLength < length || newLength > width) {
      throw new IllegalArgumentException(
          "a subnet of %s has a length from %d to %d, not %d"
              .formatted(network(), length, width, newLength));
    }
    int hostBits = width - (int) newLength;
    BigInteger start = first().add(BigInteger.valueOf(number).shiftLeft(hostBits));
    if (!covers(start)) {
      throw new IllegalArgumentException(
          "%s has %d subnets of length %d, so none has the number %d"
              .formatted(network(), size().shiftRight(hostBits), newLength, number));
    }
    return format(start) + "/" + newLength;
  }

  /** Whether an address, or all of another prefix, lies in this prefix. */
  boolean contains(String text) {
    boolean hasLength = text.contains("/");
    IpPrefix other = hasLength ? parse(text) : single(text);
    return other.width == width && (!hasLength || other.length >= length) && covers(other.bits);
  }

  /** Reads an address that has no length, as a member of its whole address space. */
  private static IpPrefix single(String text) {
    int[] groups = IpAddresses.parse(text);
    if (groups == null) {
      throw new IllegalArgumentException(ErrorText.quote(text) + " is no IP address");
    }
    BigInteger bits = BigInteger.ZERO;
    for (int group : groups) {
      bits = bits.shiftLeft(GROUP_BITS).add(BigInteger.valueOf(group));
    }
    return new IpPrefix(bits, groups.length * GROUP_BITS, 0);
  }

  private boolean covers(BigInteger address) {
    return address.shiftRight(width - length).equals(bits.shiftRight(width - length));
  }

  private BigInteger first() {
    return bits.subtract(bits.mod(size()));
  }

  private BigInteger size() {
    return BigInteger.ONE.shiftLeft(width - length);
  }

  private String format(BigInteger address) {
    int[] groups = new int[width / GROUP_BITS];
    Arrays.setAll(
        groups, i -> address.shiftRight(width - (i + 1) * GROUP_BITS).intValue() & 0xFFFF);
    return IpAddresses.format(groups);
  }
}

package io.lockstep.cli.command;

import io.lockstep.cli.terminal.CommandFailure;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads lists of HOST:PORT. */
public final class Addresses {
  private static final int MAX_PORT = 65_535;
  private static final Pattern ADDRESS =
      Pattern.compile("([\\w.-]+|\\[[0-9a-fA-F:.]+]):(\\d{1,5})");
  private static final Pattern LOOPBACK =
      Pattern.compile("(localhost|127(\\.\\d{1,3}){3}|\\[::1]):\\d+");

  private Addresses() {}

  public static List<String> parse(String text) {
    List<String> addresses =
        Stream.of(text.split(",", -1)).map(String::strip).filter(one -> !one.isEmpty()).toList();
    for (String address : addresses.isEmpty() ? List.of(text) : addresses) {
      Matcher parts = ADDRESS.matcher(address);
      int port = parts.matches() ? Integer.parseInt(parts.group(2)) : 0;
      if (port < 1 || port > MAX_PORT) {
        throw CommandFailure.usage("the address '" + address + "' is not HOST:PORT");
      }
    }
    return addresses;
  }

  static boolean isLoopback(String address) {
    return LOOPBACK.matcher(address).matches();
  }
}

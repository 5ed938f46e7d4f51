package io.lockstep.controller.security.authentication;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Arrays;

/** Recognizes hosts on the loopback interface, where traffic needs no TLS or login. */
public final class Loopback {
  private Loopback() {}

  /** Whether every address of the host is on loopback. False for a host that does not resolve. */
  public static boolean includes(String host) {
    try {
      return Arrays.stream(InetAddress.getAllByName(host)).allMatch(InetAddress::isLoopbackAddress);
    } catch (UnknownHostException e) {
      return false;
    }
  }
}

package io.lockstep.cli;

import io.lockstep.cli.terminal.Terminal;
import java.util.Set;
import org.slf4j.bridge.SLF4JBridgeHandler;

/** Chooses where libraries log. It must run before any library is loaded. */
final class Logging {
  /** The commands that log as logback.xml configures. Other commands only print to the terminal. */
  private static final Set<String> LOGGED = Set.of("serve", "simulate");

  private Logging() {}

  static void setUp(String command, Terminal terminal) {
    java.util.logging.LogManager.getLogManager().reset();
    if (LOGGED.contains(command) || terminal.variable("LOCKSTEP_LOG_LEVEL").isPresent()) {
      SLF4JBridgeHandler.install();
    } else {
      // Starting Logback would take a large part of a client command's run time.
      System.setProperty("slf4j.internal.verbosity", "WARN");
      System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
    }
  }
}

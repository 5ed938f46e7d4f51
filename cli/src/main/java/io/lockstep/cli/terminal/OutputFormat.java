package io.lockstep.cli.terminal;

/** The formats of a command's result: text for people, and JSON for scripts. */
public enum OutputFormat {
  TEXT,
  JSON
}

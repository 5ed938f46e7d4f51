package io.lockstep.cli.terminal;

/** The forms of a command's result: for people, and for scripts. */
public enum OutputFormat {
  TEXT,
  JSON
}

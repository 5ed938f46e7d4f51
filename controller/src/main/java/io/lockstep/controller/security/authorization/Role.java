package io.lockstep.controller.security.authorization;

import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import java.util.Locale;

/** What a grant allows. Each role includes those before it. */
public enum Role {
  /** Reads, with secret leaves masked. */
  READER,
  /** Changes configuration, and reads the secret leaves that it may change. */
  WRITER,
  /** Manages targets. With an unlimited grant, also manages models, nodes and backups. */
  ADMIN;

  public static Role named(String name) throws BadInput {
    for (Role role : values()) {
      if (role.toString().equals(name)) {
        return role;
      }
    }
    throw new BadInput(
        ErrorText.quote(name) + " is no role; the roles are reader, writer and admin");
  }

  boolean includes(Role other) {
    return compareTo(other) >= 0;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}

package io.lockstep.controller.security.authentication;

import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An entry of the users file: a user who has a password or a certificate, a token's subject as
 * {@code oidc:NAME}, or a token's group as {@code group:NAME}.
 */
public record UserAccount(String name, @Nullable PasswordHash password, List<Grant> grants) {
  static final String SUBJECT = "oidc:";
  static final String GROUP = "group:";

  /** No colon, so that neither a password nor a certificate can claim a token's name. */
  private static final Pattern LOCAL = Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_.@+-]{0,63}");

  private static final Pattern OF_TOKEN = Pattern.compile("(oidc|group):[^\\p{C}]{1,255}");

  public UserAccount {
    grants = List.copyOf(grants);
  }

  public static boolean isLocal(String name) {
    return LOCAL.matcher(name).matches();
  }

  static boolean isOfToken(String name) {
    return OF_TOKEN.matcher(name).matches();
  }

  public UserAccount checked() throws BadInput {
    if (!isLocal(name) && !isOfToken(name)) {
      throw new BadInput(
          ErrorText.quote(name)
              + " cannot name a user: a name has up to 64 letters, digits and _ . @ + -, or is oidc:SUBJECT or group:NAME");
    }
    if (password != null && !isLocal(name)) {
      throw new BadInput(name + " is known by a token, and cannot have a password");
    }
    for (Grant grant : grants) {
      grant.checked();
    }
    return this;
  }
}

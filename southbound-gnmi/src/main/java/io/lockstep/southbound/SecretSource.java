package io.lockstep.southbound;

import io.lockstep.model.BadInput;

/** Where a node finds the passwords, keys and certificates that targets refer to. */
public interface SecretSource {
  /**
   * What a reference such as {@code file:PATH} or {@code env:NAME} holds now. It may block.
   *
   * @throws BadInput with a reason that is shown to users, and so holds no secret
   */
  byte[] read(String reference) throws BadInput;
}

package io.lockstep.controller.northbound.gnmi;

import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import java.util.List;

/** Interprets registered gNMI extensions, which other projects define. Thread-safe. */
public interface GnmiExtensions {
  /**
   * The transaction options that a Set's extensions ask for. The call's metadata overrides them.
   */
  TransactionOptions options(List<Extension> extensions) throws BadInput;

  /**
   * Refuses a Set or a Get whose extensions do not match the targets, such as by naming another
   * model.
   */
  void check(AuthorizedState access, List<Extension> extensions) throws BadInput;

  /** The extension that identifies the transaction in a Set's response. */
  Extension transactionInfo(State state, long index);
}

package io.lockstep.controller.northbound.gnmi;

import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import java.util.List;

/** gNMI's registered extensions, whose meanings belong to other projects. Thread-safe. */
public interface GnmiExtensions {
  /** What a Set's extensions ask of its transaction. The call's metadata overrules them. */
  TransactionOptions options(List<Extension> extensions) throws BadInput;

  /** Refuses a Set or a Get whose extensions expect something else of the targets. */
  void check(AuthorizedState access, List<Extension> extensions) throws BadInput;

  /** Names a transaction in a Set's answer. */
  Extension receipt(State state, long index);
}

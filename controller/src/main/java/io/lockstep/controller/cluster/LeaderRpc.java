package io.lockstep.controller.cluster;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Lease;
import io.lockstep.api.log.Progress;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredMember;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The requests that any node can make of the leader. A failure leaves the outcome unknown. */
public interface LeaderRpc {
  /** Finds the client for a node, which may be this node. */
  interface Directory {
    /** Returns null if the node's address is not known yet. */
    @Nullable LeaderRpc find(String node);
  }

  /** Answers once the command's outcome is in the log. */
  CompletableFuture<Result> decide(Command command);

  CompletableFuture<Lease> heartbeat(StoredMember member);

  /** The log's progress at some moment after this call. */
  CompletableFuture<Progress> progress();
}

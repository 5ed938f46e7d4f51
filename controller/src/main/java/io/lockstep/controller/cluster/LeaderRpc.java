package io.lockstep.controller.cluster;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Lease;
import io.lockstep.api.log.Progress;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredMember;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What any node can ask of the leader. A failure leaves the outcome unknown. */
public interface LeaderRpc {
  /** Finds the way to a node, this one included. */
  interface Directory {
    /** Null if its address is not known yet. */
    @Nullable LeaderRpc find(String node);
  }

  /** Answers once the command's outcome is in the log. */
  CompletableFuture<Result> decide(Command command);

  CompletableFuture<Lease> heartbeat(StoredMember member);

  /** How far the log had come at some moment after this call. */
  CompletableFuture<Progress> progress();
}

package io.lockstep.model.gnmi.set;

import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.Update;
import io.lockstep.api.gnmi.UpdateResult;
import io.lockstep.api.gnmi.UpdateResult.Operation;
import io.lockstep.model.gnmi.Timestamps;
import java.time.Instant;

/** Builds the response to an accepted Set. */
public final class SetResponses {
  private SetResponses() {}

  /** One result for each operation, in the order in which they took effect. */
  public static SetResponse.Builder to(SetRequest request, Instant accepted) {
    long timestamp = Timestamps.nanos(accepted);
    SetResponse.Builder response = SetResponse.newBuilder().setTimestamp(timestamp);
    if (request.hasPrefix()) {
      response.setPrefix(request.getPrefix());
    }
    for (Path path : request.getDeleteList()) {
      response.addResponse(result(Operation.DELETE, path, timestamp));
    }
    for (Update replace : request.getReplaceList()) {
      response.addResponse(result(Operation.REPLACE, replace.getPath(), timestamp));
    }
    for (Update update : request.getUpdateList()) {
      response.addResponse(result(Operation.UPDATE, update.getPath(), timestamp));
    }
    return response;
  }

  private static UpdateResult result(Operation operation, Path path, long timestamp) {
    return UpdateResult.newBuilder().setOp(operation).setPath(path).setTimestamp(timestamp).build();
  }
}

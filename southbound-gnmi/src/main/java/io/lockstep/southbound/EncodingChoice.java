package io.lockstep.southbound;

import io.grpc.Status;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.southbound.UnaryCall.Result;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds the encoding in which one connection's device answers reads, where the dialect allows
 * several. The first that works is kept for the connection. Thread-safe.
 */
final class EncodingChoice {
  private volatile @Nullable Encoding working;

  CompletableFuture<Result<GetResponse>> call(
      List<Encoding> allowed, Function<Encoding, CompletableFuture<Result<GetResponse>>> read) {
    Encoding known = working;
    if (known != null && allowed.contains(known)) {
      return read.apply(known);
    }
    return read.apply(allowed.get(0))
        .thenCompose(
            result -> {
              if (result.status().isOk()) {
                working = allowed.get(0);
              }
              return allowed.size() > 1 && mayRefuseEncoding(result)
                  ? call(allowed.subList(1, allowed.size()), read)
                  : CompletableFuture.completedFuture(result);
            });
  }

  private static boolean mayRefuseEncoding(Result<GetResponse> result) {
    Status status = result.status();
    return result.fromDevice()
        && (status.getCode() == Status.Code.UNIMPLEMENTED
            || DeviceErrors.description(status).toLowerCase(Locale.ROOT).contains("encod"));
  }
}

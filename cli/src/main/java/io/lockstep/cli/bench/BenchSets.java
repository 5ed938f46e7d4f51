package io.lockstep.cli.bench;

import com.google.protobuf.ByteString;
import io.grpc.Channel;
import io.grpc.Status;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.controller.peer.UnaryFuture;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextPaths;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Builds and sends the benchmark's gNMI Sets, both to Lockstep and directly to devices. */
final class BenchSets {
  private BenchSets() {}

  static Path path(String target, String text) {
    try {
      return TextPaths.parse(text).toBuilder().setTarget(target).build();
    } catch (BadInput e) {
      throw new IllegalArgumentException(e);
    }
  }

  static Update text(Path path, String value) {
    return Update.newBuilder()
        .setPath(path)
        .setVal(TypedValue.newBuilder().setStringVal(value))
        .build();
  }

  static Update json(Path path, String value) {
    return Update.newBuilder()
        .setPath(path)
        .setVal(TypedValue.newBuilder().setJsonIetfVal(ByteString.copyFromUtf8(value)))
        .build();
  }

  static CompletableFuture<SetResponse> send(Channel channel, Update update) {
    return send(channel, List.of(update));
  }

  static CompletableFuture<SetResponse> send(Channel channel, List<Update> updates) {
    SetRequest request = SetRequest.newBuilder().addAllUpdate(updates).build();
    return UnaryFuture.of(answer -> gNMIGrpc.newStub(channel).set(request, answer));
  }

  /** Gets a path's configuration. An empty device may answer NOT_FOUND, which is no failure. */
  static CompletableFuture<GetResponse> read(Channel channel, Path path) {
    GetRequest request =
        GetRequest.newBuilder()
            .addPath(path)
            .setType(GetRequest.DataType.CONFIG)
            .setEncoding(Encoding.JSON_IETF)
            .build();
    return UnaryFuture.<GetResponse>of(answer -> gNMIGrpc.newStub(channel).get(request, answer))
        .exceptionallyCompose(
            failure ->
                Status.fromThrowable(failure).getCode() == Status.Code.NOT_FOUND
                    ? CompletableFuture.completedFuture(GetResponse.getDefaultInstance())
                    : CompletableFuture.failedFuture(failure));
  }
}

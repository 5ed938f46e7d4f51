package io.lockstep.cli.bench;

import com.google.protobuf.ByteString;
import io.grpc.Channel;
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
}

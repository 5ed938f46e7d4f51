package io.lockstep.controller;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.protobuf.ByteString;
import io.grpc.Channel;
import io.grpc.ClientInterceptors;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.stub.MetadataUtils;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.v1.AddTargetsRequest;
import io.lockstep.api.v1.AddTargetsResponse;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.ConfigurationServiceGrpc;
import io.lockstep.api.v1.DeviceSecurity;
import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.EventServiceGrpc;
import io.lockstep.api.v1.GetTargetRequest;
import io.lockstep.api.v1.GetTransactionRequest;
import io.lockstep.api.v1.ListTargetsRequest;
import io.lockstep.api.v1.ModelServiceGrpc;
import io.lockstep.api.v1.RollbackRequest;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.TargetEdits;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextPaths;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/** A client of one node, with shorthands for what tests do most. It retries nothing. */
public final class Api implements AutoCloseable {
  private final ManagedChannel owned;
  private final Channel channel;
  private final AtomicReference<Metadata> trailers = new AtomicReference<>();

  public Api(ManagedChannel channel) {
    this(channel, channel);
  }

  private Api(ManagedChannel owned, Channel channel) {
    this.owned = owned;
    this.channel =
        ClientInterceptors.intercept(
            channel,
            MetadataUtils.newCaptureMetadataInterceptor(new AtomicReference<>(), trailers));
  }

  public static Api at(String address) {
    return new Api(
        NettyChannelBuilder.forTarget(address)
            .usePlaintext()
            .maxInboundMessageSize(Integer.MAX_VALUE)
            .build());
  }

  /** The same connection, sending this metadata too. */
  public Api with(String name, String value) {
    Metadata headers = new Metadata();
    headers.put(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER), value);
    return new Api(
        owned,
        ClientInterceptors.intercept(channel, MetadataUtils.newAttachHeadersInterceptor(headers)));
  }

  /** A trailer of the latest call. */
  public String trailer(String name) {
    return trailers.get().get(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER));
  }

  public Channel channel() {
    return channel;
  }

  public gNMIGrpc.gNMIBlockingStub gnmi() {
    return gNMIGrpc.newBlockingStub(channel);
  }

  public ModelServiceGrpc.ModelServiceBlockingStub models() {
    return ModelServiceGrpc.newBlockingStub(channel);
  }

  public TargetServiceGrpc.TargetServiceBlockingStub targets() {
    return TargetServiceGrpc.newBlockingStub(channel);
  }

  public ConfigurationServiceGrpc.ConfigurationServiceBlockingStub configurations() {
    return ConfigurationServiceGrpc.newBlockingStub(channel);
  }

  public TransactionServiceGrpc.TransactionServiceBlockingStub transactions() {
    return TransactionServiceGrpc.newBlockingStub(channel);
  }

  public EventServiceGrpc.EventServiceBlockingStub events() {
    return EventServiceGrpc.newBlockingStub(channel);
  }

  public ClusterServiceGrpc.ClusterServiceBlockingStub cluster() {
    return ClusterServiceGrpc.newBlockingStub(channel);
  }

  /** A target with the device's name and the model demo. */
  public static TargetSpec.Builder spec(Device device) {
    return TargetSpec.newBuilder()
        .setName(device.name())
        .setAddress(device.address())
        .setModel("demo")
        .setSecurity(DeviceSecurity.newBuilder().setInsecure(true));
  }

  public AddTargetsResponse add(TargetSpec.Builder spec) {
    return targets().addTargets(AddTargetsRequest.newBuilder().addTargets(spec).build());
  }

  public AddTargetsResponse add(Fleet fleet) {
    AddTargetsRequest.Builder request = AddTargetsRequest.newBuilder();
    fleet.devices().forEach(device -> request.addTargets(spec(device)));
    return targets().addTargets(request.build());
  }

  public Target target(String name) {
    return targets().getTarget(GetTargetRequest.newBuilder().setName(name).build());
  }

  public List<Target> allTargets() {
    return targets().listTargets(ListTargetsRequest.getDefaultInstance()).getTargetsList();
  }

  /** Each edit is {@code PATH=VALUE}, {@code replace PATH=VALUE} or {@code delete PATH}. */
  public static ChangeRequest.Builder changeOf(String glob, String... edits) {
    TargetEdits.Builder group = TargetEdits.newBuilder().addTargets(glob);
    for (String line : edits) {
      group.addEdits(edit(line));
    }
    return ChangeRequest.newBuilder().addChanges(group);
  }

  public Transaction change(String glob, String... edits) {
    return transactions().change(changeOf(glob, edits).build());
  }

  /**
   * A gNMI Set of the same edits. A value that begins with a bracket is JSON, and any other a
   * string.
   */
  public static SetRequest.Builder setOf(String target, String... edits) {
    SetRequest.Builder set = SetRequest.newBuilder().setPrefix(Path.newBuilder().setTarget(target));
    for (String line : edits) {
      Edit edit = edit(line);
      TypedValue.Builder value =
          edit.getText().startsWith("{") || edit.getText().startsWith("[")
              ? TypedValue.newBuilder().setJsonIetfVal(ByteString.copyFromUtf8(edit.getText()))
              : TypedValue.newBuilder().setStringVal(edit.getText());
      Update.Builder update = Update.newBuilder().setPath(path(edit.getPath())).setVal(value);
      switch (edit.getVerb()) {
        case DELETE -> set.addDelete(update.getPath());
        case REPLACE -> set.addReplace(update);
        default -> set.addUpdate(update);
      }
    }
    return set;
  }

  /** Sends a gNMI Set, and returns the transaction's index. */
  public long set(String target, String... edits) {
    gnmi().set(setOf(target, edits).build());
    return Long.parseLong(trailer("lockstep-transaction"));
  }

  public static GetRequest.Builder getOf(String target, String path) {
    return GetRequest.newBuilder()
        .setPrefix(Path.newBuilder().setTarget(target))
        .addPath(path(path))
        .setEncoding(Encoding.JSON_IETF);
  }

  /** Sends a gNMI Get, and returns the JSON of the first match. */
  public String get(String target, String path) {
    return gnmi()
        .get(getOf(target, path).build())
        .getNotification(0)
        .getUpdate(0)
        .getVal()
        .getJsonIetfVal()
        .toStringUtf8();
  }

  public Transaction transaction(long index) {
    return transactions()
        .getTransaction(GetTransactionRequest.newBuilder().setIndex(index).setDiff(true).build());
  }

  public Transaction rollback(long index) {
    return transactions().rollback(RollbackRequest.newBuilder().setIndex(index).build());
  }

  public static Path path(String text) {
    try {
      return TextPaths.parse(text);
    } catch (BadInput e) {
      throw new IllegalArgumentException(e);
    }
  }

  /** The status with which a call fails. */
  public static Status refusal(org.assertj.core.api.ThrowableAssert.ThrowingCallable call) {
    StatusRuntimeException failure = catchThrowableOfType(StatusRuntimeException.class, call);
    assertThat(failure).as("the call's failure").isNotNull();
    return failure.getStatus();
  }

  private static Edit edit(String line) {
    if (line.startsWith("delete ")) {
      return Edit.newBuilder()
          .setVerb(Edit.Verb.DELETE)
          .setPath(line.substring("delete ".length()))
          .build();
    }
    boolean replace = line.startsWith("replace ");
    try {
      TextPaths.Assignment parts =
          TextPaths.assignment(replace ? line.substring("replace ".length()) : line);
      return Edit.newBuilder()
          .setVerb(replace ? Edit.Verb.REPLACE : Edit.Verb.UPDATE)
          .setPath(TextPaths.format(parts.path()))
          .setText(parts.value())
          .build();
    } catch (BadInput e) {
      throw new IllegalArgumentException(e);
    }
  }

  @Override
  public void close() {
    owned.shutdownNow();
  }
}

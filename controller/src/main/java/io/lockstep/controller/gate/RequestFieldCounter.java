package io.lockstep.controller.gate;

import static java.util.Objects.requireNonNull;

import com.google.common.io.ByteStreams;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Message;
import com.google.protobuf.UnsafeByteOperations;
import io.grpc.KnownLength;
import io.grpc.MethodDescriptor;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.lockstep.model.Limits;
import io.lockstep.model.gnmi.WireFields;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Counts a large request's fields before it is parsed. Sixty-four MiB of empty updates would
 * otherwise become gigabytes of objects.
 */
final class RequestFieldCounter<Q> implements MethodDescriptor.PrototypeMarshaller<Q> {
  /** The bytes that a field counts as, so that the field limit equals the byte limit. */
  private static final int FIELD_WEIGHT = Limits.SET_BYTES / Capacity.REQUEST_FIELDS;

  /**
   * The bytes that a JSON node counts as. The budget for writes is a 16th of the heap, so it then
   * admits as many nodes as fit in the whole heap.
   */
  private static final int NODE_WEIGHT = Limits.HEAP_PER_NODE / 16;

  private final MethodDescriptor.PrototypeMarshaller<Q> parser;
  private final Message prototype;

  private RequestFieldCounter(MethodDescriptor.PrototypeMarshaller<Q> parser) {
    this.parser = parser;
    this.prototype = (Message) requireNonNull(parser.getMessagePrototype());
  }

  /** The same service, with each request counted. */
  static ServerServiceDefinition of(ServerServiceDefinition service) {
    List<ServerMethodDefinition<?, ?>> methods = new ArrayList<>();
    service.getMethods().forEach(method -> methods.add(counted(method)));
    ServiceDescriptor.Builder descriptor =
        ServiceDescriptor.newBuilder(service.getServiceDescriptor().getName())
            .setSchemaDescriptor(service.getServiceDescriptor().getSchemaDescriptor());
    methods.forEach(method -> descriptor.addMethod(method.getMethodDescriptor()));
    ServerServiceDefinition.Builder counted = ServerServiceDefinition.builder(descriptor.build());
    methods.forEach(counted::addMethod);
    return counted.build();
  }

  private static <Q, A> ServerMethodDefinition<Q, A> counted(ServerMethodDefinition<Q, A> method) {
    MethodDescriptor<Q, A> plain = method.getMethodDescriptor();
    var requests =
        new RequestFieldCounter<>(
            (MethodDescriptor.PrototypeMarshaller<Q>) plain.getRequestMarshaller());
    return ServerMethodDefinition.create(
        plain.toBuilder(requests, plain.getResponseMarshaller()).build(),
        method.getServerCallHandler());
  }

  /**
   * On a refusal this ends the call, so the handler gets no request. It does not throw, because
   * gRPC would log the exception.
   */
  @Override
  public Q parse(InputStream stream) {
    CallReservation reservation = CallReservation.current();
    try {
      return getMessageClass().cast(parse(stream, reservation));
    } catch (StatusRuntimeException e) {
      reservation.refuse(e.getStatus());
    } catch (IOException e) {
      reservation.refuse(
          Status.INVALID_ARGUMENT.withDescription(
              "the request is not valid protobuf: " + e.getMessage()));
    }
    return getMessageClass().cast(prototype);
  }

  private Message parse(InputStream stream, CallReservation reservation) throws IOException {
    byte[] bytes = stream instanceof KnownLength ? exactly(stream) : stream.readAllBytes();
    long fields = WireFields.count(bytes, prototype.getDescriptorForType());
    if (bytes.length > Capacity.SMALL_BYTES) {
      if (fields > Capacity.REQUEST_FIELDS) {
        throw Status.RESOURCE_EXHAUSTED
            .withDescription(
                "the request is "
                    + Limits.over(
                        Capacity.REQUEST_FIELDS, "fields; send many leaves as one JSON value"))
            .asRuntimeException();
      }
      reservation.requireRoom(fields * FIELD_WEIGHT);
      reservation.requireRoomUpToLargest(commas(bytes) * NODE_WEIGHT);
    }
    // Most of a large request is a JSON value, which aliasing avoids copying.
    CodedInputStream in = UnsafeByteOperations.unsafeWrap(bytes).newCodedInput();
    in.enableAliasing(true);
    Message request = prototype.getParserForType().parseFrom(in);
    in.checkLastTagWas(0);
    return request;
  }

  /** Estimates the number of JSON nodes, which take far more heap than their text. */
  private static long commas(byte[] bytes) {
    long count = 0;
    for (byte each : bytes) {
      count += each == ',' ? 1 : 0;
    }
    return count;
  }

  private static byte[] exactly(InputStream stream) throws IOException {
    byte[] bytes = new byte[stream.available()];
    ByteStreams.readFully(stream, bytes);
    return bytes;
  }

  @Override
  public InputStream stream(Q request) {
    return parser.stream(request);
  }

  @Override
  public @Nullable Q getMessagePrototype() {
    return parser.getMessagePrototype();
  }

  @Override
  public Class<Q> getMessageClass() {
    return parser.getMessageClass();
  }
}

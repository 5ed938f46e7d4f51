package io.lockstep.southbound;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.lockstep.api.gnmi.CapabilityRequest;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.gnmi.Error;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.UpdateResult;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.model.gnmi.WireFields;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** gNMI's method descriptors, with response parsers that keep a device from exhausting the heap. */
final class BoundedMethods {
  /** The most fields, at any depth, in one response to a Get or Subscribe. */
  static final int MAX_FIELDS = 3_000_000;

  /** Keeps nothing of a Set's response, except an error in one of its obsolete fields. */
  static final MethodDescriptor<SetRequest, SetResponse> SET =
      with(gNMIGrpc.getSetMethod(), BoundedMethods::errorOnly);

  /** Discards the response, since only the fact that the device answered matters. */
  static final MethodDescriptor<CapabilityRequest, CapabilityResponse> CAPABILITIES =
      with(gNMIGrpc.getCapabilitiesMethod(), bytes -> CapabilityResponse.getDefaultInstance());

  static final MethodDescriptor<GetRequest, GetResponse> GET =
      with(
          gNMIGrpc.getGetMethod(),
          bytes -> GetResponse.parseFrom(counted(bytes, GetResponse.getDescriptor())));

  static final MethodDescriptor<SubscribeRequest, SubscribeResponse> SUBSCRIBE =
      with(
          gNMIGrpc.getSubscribeMethod(),
          bytes -> SubscribeResponse.parseFrom(counted(bytes, SubscribeResponse.getDescriptor())));

  private interface Reader<T> {
    T read(byte[] bytes) throws IOException;
  }

  private BoundedMethods() {}

  /** Counts a message's fields at every depth, plus one for the message itself. */
  static long fields(Message message) {
    try {
      return 1 + WireFields.count(message.toByteArray(), message.getDescriptorForType());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static <Q, A extends Message> MethodDescriptor<Q, A> with(
      MethodDescriptor<Q, A> method, Reader<A> reader) {
    MethodDescriptor.Marshaller<A> marshaller =
        new MethodDescriptor.Marshaller<>() {
          @Override
          public InputStream stream(A answer) {
            return new ByteArrayInputStream(answer.toByteArray());
          }

          @Override
          public A parse(InputStream stream) {
            try {
              return reader.read(stream.readAllBytes());
            } catch (IOException e) {
              throw Status.INTERNAL
                  .withDescription("the device's answer cannot be read: " + e.getMessage())
                  .asRuntimeException();
            }
          }
        };
    return method.toBuilder(method.getRequestMarshaller(), marshaller).build();
  }

  private static SetResponse errorOnly(byte[] bytes) throws IOException {
    CodedInputStream in = CodedInputStream.newInstance(bytes);
    Error error = Error.getDefaultInstance();
    for (int tag = in.readTag(); tag != 0 && error.getCode() == 0; tag = in.readTag()) {
      if (tag == WireFields.nested(SetResponse.RESPONSE_FIELD_NUMBER)) {
        int outer = in.pushLimit(in.readRawVarint32());
        for (int inner = in.readTag(); inner != 0; inner = in.readTag()) {
          error = errorOrSkip(in, inner, UpdateResult.MESSAGE_FIELD_NUMBER, error);
        }
        in.popLimit(outer);
      } else {
        error = errorOrSkip(in, tag, SetResponse.MESSAGE_FIELD_NUMBER, error);
      }
    }
    return SetResponse.newBuilder().setMessage(error).build();
  }

  private static Error errorOrSkip(CodedInputStream in, int tag, int field, Error otherwise)
      throws IOException {
    if (tag == WireFields.nested(field)) {
      return Error.parseFrom(counted(in.readByteArray(), Error.getDescriptor()));
    }
    WireFields.skip(in, tag);
    return otherwise;
  }

  private static byte[] counted(byte[] bytes, Descriptor type) throws IOException {
    if (bytes.length > MAX_FIELDS && WireFields.count(bytes, type) > MAX_FIELDS) {
      throw Status.RESOURCE_EXHAUSTED
          .withDescription("the device's answer passes the limit of " + MAX_FIELDS + " fields")
          .asRuntimeException();
    }
    return bytes;
  }
}

package io.lockstep.southbound;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.WireFormat;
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
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;

/**
 * gNMI's methods, with readers that a device cannot exhaust. A limit on bytes is not enough: two
 * bytes on the wire can ask for an object of fifty on the heap.
 */
final class Answers {
  /** The most fields, at any depth, in one answer to a Get or Subscribe. */
  static final int MAX_FIELDS = 3_000_000;

  private static final int MAX_DEPTH = 32;

  /** Of a Set's answer, only an error in one of its obsolete fields is kept. */
  static final MethodDescriptor<SetRequest, SetResponse> SET =
      with(gNMIGrpc.getSetMethod(), Answers::errorOnly);

  /** Only that the device answered matters. */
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

  private Answers() {}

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
      if (tag == nested(SetResponse.RESPONSE_FIELD_NUMBER)) {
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
    if (tag == nested(field)) {
      return Error.parseFrom(counted(in.readByteArray(), Error.getDescriptor()));
    }
    skip(in, tag);
    return otherwise;
  }

  private static byte[] counted(byte[] bytes, Descriptor type) throws IOException {
    if (bytes.length > MAX_FIELDS) {
      count(CodedInputStream.newInstance(bytes), type, 0, 0);
    }
    return bytes;
  }

  private static int count(CodedInputStream in, Descriptor type, int before, int depth)
      throws IOException {
    int fields = before;
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
      // An unknown field is kept in a structure several times the size of a known one's.
      fields += field == null ? 8 : 1;
      if (fields > MAX_FIELDS || depth > MAX_DEPTH) {
        throw Status.RESOURCE_EXHAUSTED
            .withDescription(
                "the device's answer passes the limit of %d fields, %d deep"
                    .formatted(MAX_FIELDS, MAX_DEPTH))
            .asRuntimeException();
      }
      if (field != null
          && field.getType() == FieldDescriptor.Type.MESSAGE
          && tag == nested(field.getNumber())) {
        int outer = in.pushLimit(in.readRawVarint32());
        fields = count(in, field.getMessageType(), fields, depth + 1);
        in.popLimit(outer);
      } else {
        skip(in, tag);
      }
    }
    return fields;
  }

  /** gNMI has no groups, and one could hide any number of fields from the count. */
  private static void skip(CodedInputStream in, int tag) throws IOException {
    if (WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_START_GROUP || !in.skipField(tag)) {
      throw new IOException("it is not gNMI");
    }
  }

  private static int nested(int field) {
    return field << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
  }
}

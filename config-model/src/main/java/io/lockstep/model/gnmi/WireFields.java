package io.lockstep.model.gnmi;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;
import java.io.IOException;

/**
 * Counts a serialized message's fields without parsing it. A limit on bytes is not enough: two
 * bytes on the wire can become an object of fifty bytes on the heap.
 */
public final class WireFields {
  /** An unknown field takes several times as much heap as a known field. */
  private static final int UNKNOWN_WEIGHT = 8;

  private static final int MAX_DEPTH = 32;

  private WireFields() {}

  /** Counts the fields at every depth. */
  public static long count(byte[] message, Descriptor type) throws IOException {
    return count(CodedInputStream.newInstance(message), type, 0);
  }

  /**
   * Skips a field, but rejects a protobuf group: our messages have none, and a group could hide any
   * number of fields from the count.
   */
  public static void skip(CodedInputStream in, int tag) throws IOException {
    if (WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_START_GROUP || !in.skipField(tag)) {
      throw new IOException("it has groups, which gNMI has not");
    }
  }

  /** The tag of a field that holds a message. */
  public static int nested(int field) {
    return field << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
  }

  private static long count(CodedInputStream in, Descriptor type, int depth) throws IOException {
    if (depth > MAX_DEPTH) {
      throw new IOException("it passes the limit of " + MAX_DEPTH + " levels");
    }
    long fields = 0;
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
      fields += field == null ? UNKNOWN_WEIGHT : 1;
      if (field != null
          && field.getType() == FieldDescriptor.Type.MESSAGE
          && tag == nested(field.getNumber())) {
        int outer = in.pushLimit(in.readRawVarint32());
        fields += count(in, field.getMessageType(), depth + 1);
        in.popLimit(outer);
      } else {
        skip(in, tag);
      }
    }
    return fields;
  }
}

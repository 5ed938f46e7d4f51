package io.lockstep.controller.onos;

import com.google.protobuf.ByteString;
import io.lockstep.api.onos.v2.TypedValue;
import io.lockstep.api.onos.v2.ValueType;
import io.lockstep.model.tree.Value;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;

/** Values in onos-config's encoding. */
final class TypedValues {
  /** ASCII's group separator, which stands between the strings of a leaf-list. */
  private static final String SEPARATOR = Character.toString(0x1D);

  private TypedValues() {}

  static TypedValue of(Value value) {
    return value instanceof Value.Many many ? leafList(many.values()) : scalar(value);
  }

  static ValueType listOf(ValueType member) {
    return member == ValueType.EMPTY
        ? ValueType.LEAFLIST_STRING
        : ValueType.valueOf("LEAFLIST_" + member.name());
  }

  private static TypedValue scalar(Value value) {
    if (value instanceof Value.Signed number) {
      return signed(ValueType.INT, number.value(), number.bits());
    }
    if (value instanceof Value.Decimal number) {
      return signed(ValueType.DECIMAL, number.digits(), number.fractionDigits());
    }
    if (value instanceof Value.Unsigned number) {
      return typed(ValueType.UINT, magnitude(number.value())).addTypeOpts(number.bits()).build();
    }
    if (value instanceof Value.Bool truth) {
      byte[] bit = {(byte) (truth.value() ? 1 : 0)};
      return typed(ValueType.BOOL, ByteString.copyFrom(bit)).build();
    }
    if (value instanceof Value.Binary binary) {
      ByteString bytes = ByteString.copyFrom(Base64.getDecoder().decode(binary.text()));
      return typed(ValueType.BYTES, bytes).addTypeOpts(bytes.size()).build();
    }
    return value instanceof Value.Empty
        ? TypedValue.getDefaultInstance()
        : typed(ValueType.STRING, ByteString.copyFromUtf8(value.text())).build();
  }

  /**
   * The encoding cannot express members of different types, as in a union, so those go as strings.
   */
  private static TypedValue leafList(List<Value> values) {
    List<TypedValue> members = values.stream().map(TypedValues::scalar).toList();
    TypedValue first = members.get(0);
    ValueType type = listOf(first.getType());
    if (type == ValueType.LEAFLIST_STRING
        || !members.stream().allMatch(member -> areAlike(first, member))) {
      String joined = values.stream().map(Value::text).collect(Collectors.joining(SEPARATOR));
      return typed(ValueType.LEAFLIST_STRING, ByteString.copyFromUtf8(joined)).build();
    }
    TypedValue.Builder list =
        typed(type, ByteString.copyFrom(members.stream().map(TypedValue::getBytes).toList()));
    if (isNumber(first)) {
      list.addTypeOpts(first.getTypeOpts(0));
    }
    for (TypedValue member : members) {
      if (type != ValueType.LEAFLIST_BOOL) {
        list.addTypeOpts(member.getBytes().size());
      }
      if (type == ValueType.LEAFLIST_INT || type == ValueType.LEAFLIST_DECIMAL) {
        list.addTypeOpts(member.getTypeOpts(1));
      }
    }
    return list.build();
  }

  private static boolean areAlike(TypedValue one, TypedValue other) {
    return one.getType() == other.getType()
        && (!isNumber(one) || one.getTypeOpts(0) == other.getTypeOpts(0));
  }

  /** A number's first option is its width or its precision. */
  private static boolean isNumber(TypedValue value) {
    return switch (value.getType()) {
      case INT, UINT, DECIMAL -> true;
      default -> false;
    };
  }

  private static TypedValue signed(ValueType type, long value, int scale) {
    // Long.MIN_VALUE negates to itself, which read as unsigned is the right magnitude.
    return typed(type, magnitude(value < 0 ? -value : value))
        .addTypeOpts(scale)
        .addTypeOpts(value < 0 ? 1 : 0)
        .build();
  }

  /** Big-endian, with no leading zero, so that 0 has no bytes. */
  private static ByteString magnitude(long unsigned) {
    return ByteString.copyFrom(ByteBuffer.allocate(Long.BYTES).putLong(unsigned).array())
        .substring(Long.numberOfLeadingZeros(unsigned) / Byte.SIZE);
  }

  private static TypedValue.Builder typed(ValueType type, ByteString bytes) {
    return TypedValue.newBuilder().setType(type).setBytes(bytes);
  }
}

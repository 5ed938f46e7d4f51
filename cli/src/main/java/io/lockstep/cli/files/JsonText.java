package io.lockstep.cli.files;

import com.fasterxml.jackson.core.io.JsonStringEncoder;

/** Writes an item as JSON. */
final class JsonText {
  private final StringBuilder out = new StringBuilder();
  private int line;

  private JsonText(int line) {
    this.line = line;
  }

  static String compact(Item item) {
    return new JsonText(Integer.MAX_VALUE).write(item).out.toString();
  }

  /** Each value on the line that it had in its file, so that errors about it name that line. */
  static String onSameLines(Item item) {
    return new JsonText(1).write(item).out.toString();
  }

  private JsonText write(Item item) {
    moveTo(item.line());
    if (item instanceof Item.Scalar scalar) {
      if (scalar.literal()) {
        out.append(scalar.text());
      } else {
        quote(scalar.text());
      }
    } else if (item instanceof Item.Sequence sequence) {
      out.append('[');
      for (int i = 0; i < sequence.items().size(); i++) {
        out.append(i == 0 ? "" : ",");
        write(sequence.items().get(i));
      }
      out.append(']');
    } else if (item instanceof Item.Mapping mapping) {
      out.append('{');
      for (int i = 0; i < mapping.members().size(); i++) {
        Item.Member member = mapping.members().get(i);
        out.append(i == 0 ? "" : ",");
        moveTo(member.line());
        quote(member.name());
        out.append(':');
        write(member.value());
      }
      out.append('}');
    } else {
      out.append("null");
    }
    return this;
  }

  private void quote(String text) {
    out.append('"');
    JsonStringEncoder.getInstance().quoteAsString(text, out);
    out.append('"');
  }

  private void moveTo(int wanted) {
    for (; line < wanted; line++) {
      out.append('\n');
    }
  }
}

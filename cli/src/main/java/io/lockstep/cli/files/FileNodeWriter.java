package io.lockstep.cli.files;

import com.fasterxml.jackson.core.io.JsonStringEncoder;

/**
 * Writes a {@link FileNode} as JSON. Jackson's generator is not used, because values may have to
 * land on given line numbers.
 */
public final class FileNodeWriter {
  private final StringBuilder out = new StringBuilder();
  private int line;

  private FileNodeWriter(int line) {
    this.line = line;
  }

  public static String compact(FileNode node) {
    return new FileNodeWriter(Integer.MAX_VALUE).write(node).out.toString();
  }

  /** Puts each value on the line that it had in its file, so that errors name the right line. */
  static String onSameLines(FileNode node) {
    return new FileNodeWriter(1).write(node).out.toString();
  }

  private FileNodeWriter write(FileNode node) {
    moveTo(node.line());
    if (node instanceof FileNode.Scalar scalar) {
      if (scalar.form() == FileNode.Form.LITERAL) {
        out.append(scalar.text());
      } else {
        quote(scalar.text());
      }
    } else if (node instanceof FileNode.Sequence sequence) {
      out.append('[');
      for (int i = 0; i < sequence.items().size(); i++) {
        out.append(i == 0 ? "" : ",");
        write(sequence.items().get(i));
      }
      out.append(']');
    } else if (node instanceof FileNode.Mapping mapping) {
      out.append('{');
      for (int i = 0; i < mapping.members().size(); i++) {
        FileNode.Member member = mapping.members().get(i);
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

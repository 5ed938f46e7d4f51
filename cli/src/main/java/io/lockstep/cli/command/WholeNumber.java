package io.lockstep.cli.command;

import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Parses an index or a count. The API's numbers are unsigned, so -1 would become a huge number. */
public final class WholeNumber implements ITypeConverter<Long> {
  @Override
  public Long convert(String text) {
    if (!text.matches("\\d{1,18}")) {
      throw new TypeConversionException("'" + text + "' is not a whole number");
    }
    return Long.valueOf(text);
  }
}

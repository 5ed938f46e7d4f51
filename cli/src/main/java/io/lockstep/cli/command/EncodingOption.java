package io.lockstep.cli.command;

import io.lockstep.cli.files.InputFile;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The {@code --encoding} option, for files in a legacy code page, which a file cannot declare
 * itself.
 */
public final class EncodingOption {
  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      order = 300,
      description =
          "The code page of files that are not Unicode, such as windows-1251 or GBK (default: windows-1252).")
  @Nullable Charset codePage;

  public @Nullable Charset codePage() {
    return codePage;
  }

  public InputFile read(Path file) throws BadInput, IOException {
    return InputFile.read(file, codePage);
  }
}

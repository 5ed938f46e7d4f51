package io.lockstep.cli.model;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.api.v1.XPathMode;
import io.lockstep.cli.command.EncodingOption;
import io.lockstep.model.BadInput;
import io.lockstep.model.yang.ModelFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Which parts of a folder of YANG the devices implement. */
public final class ModuleOptions {
  enum XPath {
    STANDARD(XPathMode.XPATH_MODE_STANDARD),
    LOOSE(XPathMode.XPATH_MODE_LOOSE);

    final XPathMode mode;

    XPath(XPathMode mode) {
      this.mode = mode;
    }
  }

  @Option(
      names = "--module",
      paramLabel = "NAME",
      split = ",",
      description = "A module to implement (default: all in the folder).")
  List<String> modules = new ArrayList<>();

  @Option(
      names = "--disable-feature",
      paramLabel = "MODULE:FEATURE",
      split = ",",
      description = "A feature that the devices lack.")
  List<String> disabled = new ArrayList<>();

  @Option(
      names = "--xpath",
      paramLabel = "MODE",
      description =
          "How must and when are read: standard, or loose as on SR Linux (default: loose for SR Linux's modules only).")
  @Nullable XPath xpath;

  @Mixin EncodingOption encoding = new EncodingOption();

  public ModelSource read(Path folder) throws BadInput {
    return ModelFiles.read(folder, modules, encoding.codePage()).toBuilder()
        .addAllDisabledFeatures(new TreeSet<>(disabled))
        .setXpath(xpath == null ? XPathMode.XPATH_MODE_UNSPECIFIED : xpath.mode)
        .build();
  }

  public boolean isGiven() {
    return !modules.isEmpty() || !disabled.isEmpty() || xpath != null;
  }
}

package io.lockstep.cli.model;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.api.v1.XPathMode;
import io.lockstep.cli.command.EncodingOption;
import io.lockstep.cli.terminal.Terminal;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.yang.ModelFiles;
import io.lockstep.model.yang.ModelSelection;
import io.lockstep.model.yang.YangCompiler;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Which parts of some folders of YANG the devices implement. */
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
      paramLabel = "GLOB",
      split = ",",
      description = "The modules to implement, by name or as in 'openconfig-*' (default: all).")
  List<String> modules = new ArrayList<>();

  @Option(
      names = "--exclude",
      paramLabel = "GLOB",
      split = ",",
      description = "Modules, files or folders to leave out.")
  List<String> excluded = new ArrayList<>();

  @Option(
      names = "--feature",
      paramLabel = "[MODULE:]FEATURE",
      split = "[,\\s]+",
      splitSynopsisLabel = ",",
      description = "A feature that the devices have, or MODULE:*. All others are then off.")
  @Nullable List<String> features;

  @Option(
      names = "--skip-broken",
      description = "Leave out the modules that cannot be compiled, and those that need them.")
  boolean skipBroken;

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

  /**
   * @param advertised the modules that a device names, with their versions
   */
  ModelSource read(List<Path> folders, @Nullable Map<String, String> advertised, Terminal terminal)
      throws BadInput {
    ModelSource.Builder source =
        new ModelSelection(modules, excluded, advertised)
            .select(ModelFiles.read(folders, encoding.codePage()), terminal::warn).toBuilder()
                .addAllDisabledFeatures(new TreeSet<>(disabled))
                .setXpath(xpath == null ? XPathMode.XPATH_MODE_UNSPECIFIED : xpath.mode);
    if (features != null) {
      source.getFeaturesBuilder().addAllNames(new TreeSet<>(features).tailSet("", false));
    }
    return source.build();
  }

  /** Compiles in this process, and tells what is left out. */
  public Schema compile(
      List<Path> folders, @Nullable Map<String, String> advertised, Terminal terminal)
      throws BadInput {
    YangCompiler.Result result =
        YangCompiler.compile(read(folders, advertised, terminal), skipBroken);
    result.source().getLeftOutList().forEach(out -> terminal.warn(ModelCommand.describe(out)));
    return result.schema();
  }

  public boolean isGiven() {
    return !modules.isEmpty()
        || !excluded.isEmpty()
        || !disabled.isEmpty()
        || features != null
        || skipBroken
        || xpath != null;
  }
}

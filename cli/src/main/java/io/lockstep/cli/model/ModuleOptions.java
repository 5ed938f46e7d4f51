package io.lockstep.cli.model;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.cli.command.EncodingOption;
import io.lockstep.model.BadInput;
import io.lockstep.model.yang.ModelFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Which parts of a folder of YANG the devices implement. */
public final class ModuleOptions {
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

  @Mixin EncodingOption encoding = new EncodingOption();

  public ModelSource read(Path folder) throws BadInput {
    return ModelFiles.read(folder, modules, encoding.codePage()).toBuilder()
        .addAllDisabledFeatures(new TreeSet<>(disabled))
        .build();
  }

  public boolean isGiven() {
    return !modules.isEmpty() || !disabled.isEmpty();
  }
}

package io.lockstep.model;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.base.Suppliers;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.validate.Validator;
import io.lockstep.model.validate.Violation;
import io.lockstep.model.yang.ModelFiles;
import io.lockstep.model.yang.YangCompiler;
import java.nio.file.Paths;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The models beyond {@link Lab}, each compiled once. */
public final class TestModels {
  private static final String OPENCONFIG_FOLDER = System.getProperty("openconfig.models", "");

  private static final Supplier<Validator> KINDS =
      Suppliers.memoize(
          () -> new Validator(Lab.unchecked(() -> YangCompiler.compile(kindsSource()))));

  private static final Supplier<Validator> OPENCONFIG =
      Suppliers.memoize(
          () ->
              new Validator(
                  Lab.unchecked(
                      () ->
                          YangCompiler.compile(
                              ModelFiles.read(Paths.get(OPENCONFIG_FOLDER), List.of())))));

  private static final Supplier<Schema> ADDRESSES =
      Suppliers.memoize(
          () ->
              Lab.compile(
                  Stream.of(
                          "addresses",
                          "ietf-inet-types",
                          "ietf-yang-types",
                          "openconfig-inet-types")
                      .map(name -> Lab.resource("addresses/" + name + ".yang"))
                      .toArray(String[]::new)));

  private TestModels() {}

  /** A model with each type that has a canonical form. */
  public static Schema addresses() {
    return ADDRESSES.get();
  }

  public static ModelSource kindsSource() {
    ModelSource.Builder source = ModelSource.newBuilder();
    for (String name : List.of("kinds", "kinds-part", "kinds-types", "kinds-vendor")) {
      source
          .addFilesBuilder()
          .setName(name + ".yang")
          .setText(Lab.resource("kinds/" + name + ".yang"));
    }
    return source.build();
  }

  public static Validator kinds() {
    return KINDS.get();
  }

  /**
   * The whole OpenConfig model. Skips the test unless the system property {@code openconfig.models}
   * is set.
   */
  public static Validator openConfig() {
    assumeTrue(!OPENCONFIG_FOLDER.isEmpty(), "openconfig.models is not set");
    return OPENCONFIG.get();
  }

  public static Validator named(String name) {
    return switch (name) {
      case "lab" -> Lab.validator();
      case "kinds" -> kinds();
      default -> openConfig();
    };
  }

  /** A model of one module {@code m} with this body. */
  public static Schema module(String body) {
    return Lab.compile(
        "module m { yang-version 1.1; namespace \"urn:m\"; prefix m;\n" + body + "}");
  }

  /** The errors that {@code lockstep validate} reports for a file. */
  public static List<String> errors(Validator validator, String json) {
    try {
      Branch root = (Branch) new ValueReader(validator.schema(), Mode.STRICT).json(Path.ROOT, json);
      return validator.all(root).stream().map(Violation::toString).toList();
    } catch (BadInput bad) {
      return bad.reasons();
    }
  }
}

package io.lockstep.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Suppliers;
import com.google.common.io.Resources;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.input.Edits;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.validate.Validator;
import io.lockstep.model.yang.YangCompiler;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Supplier;

/**
 * The lab model, which has one of each construct, and short ways to spell its data. Bad input is
 * rethrown unchecked, with its reasons as the message.
 */
public final class Lab {
  private static final Supplier<Schema> SCHEMA =
      Suppliers.memoize(() -> unchecked(() -> YangCompiler.compile(source())));
  private static final Supplier<Validator> VALIDATOR =
      Suppliers.memoize(() -> new Validator(schema()));

  /** An action that may throw {@code BadInput}. */
  public interface Reading<T> {
    T read() throws BadInput;
  }

  private Lab() {}

  public static ModelSource source() {
    ModelSource.Builder source = ModelSource.newBuilder();
    for (String name : List.of("lab-vendor.yang", "lab.yang")) {
      source.addFilesBuilder().setName(name).setText(resource("lab/" + name));
    }
    return source.build();
  }

  public static Schema schema() {
    return SCHEMA.get();
  }

  public static Validator validator() {
    return VALIDATOR.get();
  }

  /** Another model, from the texts of its modules. */
  public static Schema compile(String... modules) {
    ModelSource.Builder source = ModelSource.newBuilder();
    for (String text : modules) {
      source.addFilesBuilder().setName("file" + source.getFilesCount() + ".yang").setText(text);
    }
    return unchecked(() -> YangCompiler.compile(source.build()));
  }

  /** Parses a path whose keys may be wildcards. */
  public static Path path(String text) {
    return unchecked(
        () -> PathResolver.read(schema(), PathResolver.NO_PREFIX, TextPaths.parse(text)).get(0));
  }

  /** A whole configuration from JSON, in which single quotes stand for double ones. */
  public static Branch tree(String json) {
    return tree(schema(), json);
  }

  public static Branch tree(Schema schema, String json) {
    return (Branch)
        unchecked(
            () -> new ValueReader(schema, Mode.LENIENT).json(Path.ROOT, json.replace('\'', '"')));
  }

  /** As {@link Edits#parse} reads them: {@code /system/hostname=r1}, {@code delete /vlans}. */
  public static List<Operation> edits(String... edits) {
    return unchecked(() -> Edits.parse(schema(), List.of(edits)));
  }

  /** The configuration after one change, expanded but not validated. */
  public static Config apply(Config config, String... edits) {
    return config.apply(validator().expand(config.root(), edits(edits)));
  }

  public static String resource(String name) {
    try {
      return Resources.toString(Resources.getResource(Lab.class, "/" + name), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static <T> T unchecked(Reading<T> reading) {
    try {
      return reading.read();
    } catch (BadInput bad) {
      throw new IllegalArgumentException(bad.getMessage(), bad);
    }
  }
}

package io.lockstep.model.yang;

import com.google.common.base.Suppliers;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.Schema;
import java.util.function.Supplier;

/** The small switch model that is built in. */
public final class DemoModel {
  public static final String NAME = "demo";

  private static final Supplier<ModelSource> SOURCE = Suppliers.memoize(DemoModel::read);
  private static final Supplier<Schema> SCHEMA = Suppliers.memoize(DemoModel::compile);

  private DemoModel() {}

  public static ModelSource source() {
    return SOURCE.get();
  }

  public static Schema schema() {
    return SCHEMA.get();
  }

  private static ModelSource read() {
    String name = NAME + ".yang";
    return ModelSource.newBuilder()
        .addFiles(
            ModelSource.File.newBuilder().setName(name).setText(StandardModules.resource(name)))
        .build();
  }

  private static Schema compile() {
    try {
      return YangCompiler.compile(source());
    } catch (BadInput e) {
      throw new IllegalStateException("the built-in model is broken", e);
    }
  }
}

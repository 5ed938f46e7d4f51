package io.lockstep.controller.cluster;

import com.google.common.base.Throwables;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.Model;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.api.v1.XPathMode;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.query.Models;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.ReversibleChange;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import io.lockstep.model.validate.CanonicalHistory;
import io.lockstep.model.validate.CanonicalSpelling;
import io.lockstep.model.validate.Migration;
import io.lockstep.model.validate.Validator;
import io.lockstep.model.validate.Violation;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** Implements the core's {@link Models} with compiled YANG schemas. Thread-safe. */
public final class Schemas implements Models {
  private final ModelLoader loader;
  private final Consumer<CompletableFuture<?>> beforeWaiting;

  /** Compiles on the calling thread, with no disk cache. */
  public Schemas() {
    this(new ModelLoader(null, Runnable::run, () -> 0), loading -> {});
  }

  /**
   * @param beforeWaiting called by a thread that is about to wait for a model
   */
  public Schemas(ModelLoader loader, Consumer<CompletableFuture<?>> beforeWaiting) {
    this.loader = loader;
    this.beforeWaiting = beforeWaiting;
  }

  /** A view that throws {@link ModelPending} instead of blocking, for the leader's loop. */
  public Models withoutWaiting() {
    return new Schemas(
        loader,
        loading -> {
          throw new ModelPending(loading);
        });
  }

  public ModelLoader loader() {
    return loader;
  }

  /** Completes once a target's model is loaded. */
  public CompletableFuture<?> loading(State state, Target target) {
    return loader.load(state.models().require(target.spec().getModel()));
  }

  /** Builds the record of a model that the log stores. */
  public static StoredModel stored(String name, ModelSource source, Schema schema) {
    Model.Builder summary =
        Model.newBuilder()
            .setName(name)
            .addAllWarnings(schema.warnings())
            .addAllLeftOut(source.getLeftOutList());
    for (Schema.ModuleInfo module : schema.modules()) {
      summary.addModules(
          Model.Module.newBuilder()
              .setName(module.name())
              .setOrganization(module.organization())
              .setVersion(module.version()));
    }
    if (schema.xpath() != XPathMode.XPATH_MODE_LITERAL) {
      summary.setXpath(schema.xpath());
    }
    return StoredModel.newBuilder().setSummary(summary).setSource(source).build();
  }

  /** A target's schema. It canonicalizes values only if the cluster's format level allows that. */
  public Schema of(State state, Target target) {
    Schema schema = of(state.models().require(target.spec().getModel()));
    return state.format() >= FormatLevel.CANONICAL_SPELLING ? schema : schema.verbatim();
  }

  public Schema of(StoredModel model) {
    return compiled(model).schema();
  }

  @Override
  public List<Operation> expand(StoredModel model, Node.Branch before, List<Operation> requested) {
    return compiled(model).expand(before, requested);
  }

  @Override
  public List<String> newViolations(
      StoredModel model, Node.Branch before, Node.Branch after, boolean unchecked) {
    return lines(compiled(model).added(before, after, unchecked));
  }

  @Override
  public List<String> newViolationsUnder(StoredModel next, StoredModel own, Node.Branch root) {
    return lines(compiled(next).allBut(compiled(own).all(root), root));
  }

  /** The changes that adapt a target's configuration from its current model to the next. */
  public Migration migration(StoredModel own, StoredModel next, Target target) {
    return Migration.of(compiled(own), compiled(next), target.committed(), target.owed().keys());
  }

  @Override
  public boolean isDefault(StoredModel model, Path leaf, Value value) {
    SchemaNode node = of(model).find(leaf);
    return node != null && value.equals(node.defaultValue());
  }

  @Override
  public List<Operation> canonical(StoredModel model, List<Operation> operations) {
    return CanonicalSpelling.of(of(model), operations);
  }

  @Override
  public List<ReversibleChange> canonical(
      StoredModel model, Config latest, List<ReversibleChange> changes) {
    return CanonicalHistory.of(of(model), latest, changes);
  }

  @Override
  public Config canonical(StoredModel model, Config config) {
    return CanonicalSpelling.of(of(model), config);
  }

  private static List<String> lines(List<Violation> violations) {
    return violations.stream().map(Violation::toString).toList();
  }

  private Validator compiled(StoredModel model) {
    CompletableFuture<Validator> loading = loader.load(model);
    if (!loading.isDone()) {
      beforeWaiting.accept(loading);
    }
    try {
      return loading.join();
    } catch (CompletionException e) {
      throw new IllegalStateException(
          "this node cannot compile the model '%s': %s"
              .formatted(model.getSummary().getName(), Throwables.getRootCause(e).getMessage()),
          e);
    }
  }
}

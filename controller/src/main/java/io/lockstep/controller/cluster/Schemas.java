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

/** Answers from the compiled form of the state's models. Any thread may use it. */
public final class Schemas implements Models {
  private final ModelLoader loader;
  private final Consumer<CompletableFuture<?>> beforeWaiting;

  /** Compiles on the thread that asks, and keeps nothing on disk. */
  public Schemas() {
    this(new ModelLoader(null, Runnable::run), loading -> {});
  }

  /**
   * @param beforeWaiting called by a thread that is about to wait for a model
   */
  public Schemas(ModelLoader loader, Consumer<CompletableFuture<?>> beforeWaiting) {
    this.loader = loader;
    this.beforeWaiting = beforeWaiting;
  }

  /** For the leader's loop, which puts a command aside rather than wait for its model. */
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

  /** Completes once a target's model is at hand. */
  public CompletableFuture<?> loading(State state, Target target) {
    return loader.load(state.models().require(target.spec().getModel()));
  }

  /** What the log keeps of a model. */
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

  /** A target's model, which spells values as the cluster's format level has them. */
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
  public List<String> added(
      StoredModel model, Node.Branch before, Node.Branch after, boolean unchecked) {
    return lines(compiled(model).added(before, after, unchecked));
  }

  @Override
  public List<String> addedBy(StoredModel next, StoredModel own, Node.Branch root) {
    return lines(compiled(next).allBut(compiled(own).all(root), root));
  }

  /** What it takes to fit a target from its own model to the next. */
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

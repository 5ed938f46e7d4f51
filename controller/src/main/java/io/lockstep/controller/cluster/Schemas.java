package io.lockstep.controller.cluster;

import com.google.common.util.concurrent.Uninterruptibles;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.Model;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.api.v1.XPathMode;
import io.lockstep.controller.core.FormatLevel;
import io.lockstep.controller.core.Models;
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
import io.lockstep.model.validate.Validator;
import io.lockstep.model.validate.Violation;
import io.lockstep.model.yang.YangCompiler;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;

/**
 * The compiled form of the state's models, made once on each node. A name is never redefined, so it
 * is the key. Any thread may use it, and waits if the model is still being compiled.
 */
public final class Schemas implements Models {
  private record Compiled(Schema schema, Validator validator) {
    Compiled(Schema schema) {
      this(schema, new Validator(schema));
    }
  }

  private final Map<String, FutureTask<Compiled>> compiled = new ConcurrentHashMap<>();

  /** What the log keeps of a model. */
  public static StoredModel stored(String name, ModelSource source, Schema schema) {
    Model.Builder summary = Model.newBuilder().setName(name).addAllWarnings(schema.warnings());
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

  /** What a stored model is compiled from: its files, read in the mode that it was added with. */
  private static ModelSource sourceOf(StoredModel model) {
    XPathMode mode = model.getSummary().getXpath();
    return model.getSource().toBuilder()
        .setXpath(mode == XPathMode.XPATH_MODE_UNSPECIFIED ? XPathMode.XPATH_MODE_LITERAL : mode)
        .build();
  }

  /** A target's model, which spells values as the cluster's format level has them. */
  public Schema of(State state, Target target) {
    Schema schema = of(state.models().require(target.spec().getModel()));
    return state.format() >= FormatLevel.CANONICAL_SPELLING ? schema : schema.verbatim();
  }

  public Schema of(StoredModel model) {
    return compiled(model).schema;
  }

  /** Starts on those that are not compiled yet, so that no request has to wait for them. */
  public void prepare(State state, Executor executor) {
    if (compiled.size() < state.models().size()) {
      state.models().values().forEach(model -> executor.execute(task(model)));
    }
  }

  @Override
  public List<Operation> expand(StoredModel model, Node.Branch before, List<Operation> requested) {
    return compiled(model).validator.expand(before, requested);
  }

  @Override
  public List<String> added(StoredModel model, Node.Branch before, Node.Branch after) {
    return lines(compiled(model).validator.added(before, after));
  }

  @Override
  public List<String> all(StoredModel model, Node.Branch root) {
    return lines(compiled(model).validator.all(root));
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

  private FutureTask<Compiled> task(StoredModel model) {
    return compiled.computeIfAbsent(
        model.getSummary().getName(),
        name -> new FutureTask<>(() -> new Compiled(YangCompiler.compile(sourceOf(model)))));
  }

  private Compiled compiled(StoredModel model) {
    FutureTask<Compiled> task = task(model);
    task.run();
    try {
      return Objects.requireNonNull(Uninterruptibles.getUninterruptibly(task));
    } catch (ExecutionException e) {
      throw new IllegalStateException(
          "this node cannot compile the model '"
              + model.getSummary().getName()
              + "': "
              + e.getMessage(),
          e);
    }
  }
}

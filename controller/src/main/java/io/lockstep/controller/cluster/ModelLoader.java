package io.lockstep.controller.cluster;

import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.api.v1.XPathMode;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.validate.Validator;
import io.lockstep.model.yang.YangCompiler;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the models that targets use in memory, loading each from the disk cache or compiling it. A
 * removed model's name can be reused for other files, so models are compared by content too.
 * Thread-safe.
 */
public final class ModelLoader {
  private static final Logger LOG = LoggerFactory.getLogger(ModelLoader.class);

  private record Slot(StoredModel model, CompletableFuture<Validator> loading) {}

  private final @Nullable SchemaCache cache;
  private final Executor threads;
  private final LongSupplier nanos;
  private final Map<String, Slot> slots = new ConcurrentHashMap<>();

  /** For each model in use, the number of its targets. */
  private final Map<String, Integer> targetCounts = new HashMap<>();

  private State seen = State.EMPTY;

  /**
   * @param threads must run each load on its own thread, so that no model waits for another
   * @param nanos a clock, used only to log how long a load took
   */
  public ModelLoader(@Nullable SchemaCache cache, Executor threads, LongSupplier nanos) {
    this.cache = cache;
    this.threads = threads;
    this.nanos = nanos;
  }

  /** Starts loading the models that have come into use, and unloads the models no longer in use. */
  public synchronized void follow(State state) {
    State before = seen;
    if (state.version() <= before.version()) {
      return;
    }
    seen = state;
    before.targets().changesTo(state.targets(), (name, was, is) -> recount(was, is));
    targetCounts.forEach(
        (name, count) -> {
          if (count == 0) {
            slots.remove(name);
          }
        });
    targetCounts.values().removeIf(count -> count == 0);
    targetCounts.keySet().forEach(name -> load(state.models().require(name)));
    before.models().changesTo(state.models(), (name, was, is) -> forgetIfRemoved(name, is));
    if (!before.isCreated()) {
      pruneCache();
    }
  }

  /** Whether the cluster exists and every model in use has finished loading, or failed to. */
  public synchronized boolean isReady() {
    return seen.isCreated()
        && targetCounts.keySet().stream()
            .allMatch(name -> load(seen.models().require(name)).isDone());
  }

  /** Caches a newly added model, so that its first target need not compile it again. */
  public void addToCache(StoredModel model, Schema schema) {
    if (cache != null) {
      cache.write(model.getSummary().getName(), sourceOf(model), schema);
    }
  }

  @SuppressWarnings("ReferenceEquality")
  CompletableFuture<Validator> load(StoredModel model) {
    Slot present = slots.get(model.getSummary().getName());
    if (present != null && present.model == model) {
      return present.loading;
    }
    Slot fresh = new Slot(model, new CompletableFuture<>());
    Slot slot =
        slots.merge(
            model.getSummary().getName(),
            fresh,
            (known, unused) -> known.model.equals(model) ? new Slot(model, known.loading) : fresh);
    if (slot == fresh) {
      fresh.loading.completeAsync(() -> read(model), threads);
    }
    return slot.loading;
  }

  private void recount(@Nullable Target was, @Nullable Target is) {
    if (is != null) {
      targetCounts.merge(is.spec().getModel(), 1, Integer::sum);
    }
    if (was != null) {
      targetCounts.merge(was.spec().getModel(), -1, Integer::sum);
    }
  }

  private void forgetIfRemoved(String name, @Nullable StoredModel is) {
    if (is == null) {
      slots.remove(name);
      pruneCache();
    }
  }

  private void pruneCache() {
    SchemaCache files = cache;
    if (files != null) {
      threads.execute(() -> files.keepOnly(modelNames()));
    }
  }

  private synchronized Set<String> modelNames() {
    return Set.copyOf(seen.models().keys());
  }

  private Validator read(StoredModel model) {
    String name = model.getSummary().getName();
    long start = nanos.getAsLong();
    Schema cached = cache == null ? null : cache.read(name, sourceOf(model));
    Schema schema;
    try {
      schema = cached != null ? cached : YangCompiler.compileStored(sourceOf(model));
    } catch (BadInput bad) {
      throw new CompletionException(bad);
    }
    if (cached == null) {
      addToCache(model, schema);
    }
    Validator validator = new Validator(schema);
    LOG.debug(
        "The model {} was {} in {} ms",
        name,
        cached == null ? "compiled" : "read from the cache",
        Duration.ofNanos(nanos.getAsLong() - start).toMillis());
    return validator;
  }

  /** What a stored model is compiled from: its files, read in the mode that it was added with. */
  private static ModelSource sourceOf(StoredModel model) {
    XPathMode mode = model.getSummary().getXpath();
    return model.getSource().toBuilder()
        .setXpath(mode == XPathMode.XPATH_MODE_UNSPECIFIED ? XPathMode.XPATH_MODE_LITERAL : mode)
        .build();
  }
}

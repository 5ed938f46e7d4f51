package io.lockstep.model.yang;

import io.lockstep.api.v1.LeftOutModule;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.xpath.Expressions;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Makes a schema from YANG files. The same files always give the same schema.
 *
 * <p>It is our own because it has to find all of a vendor's errors in one run, tolerate the
 * mistakes that vendors ship, and write out a million nodes in seconds. No library for Java does
 * these.
 */
public final class YangCompiler {
  /** A schema, and the source from which the same schema can be compiled again. */
  public record Result(ModelSource source, Schema schema) {}

  private final ModelSource source;
  private final boolean formatOne;
  private final CompileErrors errors = new CompileErrors();
  private final CompileWarnings warnings = new CompileWarnings();
  private final ImportResolver sources;

  private YangCompiler(ModuleCatalog catalog, ModelSource source, boolean formatOne)
      throws BadInput {
    this.source = source;
    this.formatOne = formatOne;
    sources = new ImportResolver(catalog, source, formatOne, errors, warnings);
    checkSize(sources.involved());
  }

  /** Compiles a model. A large one takes seconds, so keep the result. */
  public static Schema compile(ModelSource source) throws BadInput {
    return compile(source, false).schema;
  }

  /**
   * @param skipBroken whether to leave out the modules that cannot be compiled, and those that need
   *     them. The result's source lists both.
   */
  public static Result compile(ModelSource source, boolean skipBroken) throws BadInput {
    ModuleCatalog catalog = new ModuleCatalog(source.getFilesList());
    for (ModelSource attempt = source; ; ) {
      YangCompiler compiler = new YangCompiler(catalog, attempt, false);
      Schema schema = compiler.run();
      if (schema != null) {
        return new Result(attempt, schema);
      }
      Map<String, String> broken = compiler.brokenModules();
      attempt.getLeftOutList().forEach(known -> broken.remove(known.getModule()));
      if (!skipBroken || broken.isEmpty()) {
        throw compiler.errors.refusal();
      } else if (broken.keySet().containsAll(compiler.sources.implemented())) {
        throw compiler.errors.refusal("No module is left without those that are broken.");
      }
      ModelSource.Builder next = attempt.toBuilder();
      broken.forEach(
          (module, why) ->
              next.addLeftOut(LeftOutModule.newBuilder().setModule(module).setReason(why)));
      attempt = next.build();
    }
  }

  /** Compiles a model from the log, with the meaning that it had when it was added. */
  public static Schema compileStored(ModelSource source) throws BadInput {
    ModuleCatalog catalog = new ModuleCatalog(source.getFilesList());
    YangCompiler compiler = new YangCompiler(catalog, source, source.getFormat() < 2);
    Schema schema = compiler.run();
    if (schema == null) {
      throw compiler.errors.refusal();
    }
    return schema;
  }

  static void checkSize(List<ModelSource.File> needed) throws BadInput {
    String remedy = "; name fewer modules with --module, or use --exclude";
    if (needed.size() > Limits.MODEL_FILES) {
      throw new BadInput("the model is " + Limits.over(Limits.MODEL_FILES, "files") + remedy);
    } else if (bytes(needed) > Limits.MODEL_BYTES) {
      throw new BadInput(
          "the model is " + Limits.overBytes(Limits.MODEL_BYTES, "of YANG") + remedy);
    }
  }

  static long bytes(List<ModelSource.File> files) {
    return files.stream().mapToLong(ModelSource.File::getSerializedSize).sum();
  }

  /** Returns the schema, or null if there are errors. */
  private @Nullable Schema run() throws BadInput {
    try {
      return errors.isEmpty() ? link() : null;
    } catch (Budget.Spent spent) {
      throw new BadInput("the model is " + spent.reason());
    } catch (StackOverflowError e) {
      throw new BadInput("the model nests too deeply, or refers to itself in a circle");
    }
  }

  private @Nullable Schema link() throws BadInput {
    DefinitionResolver definitions = new DefinitionResolver(sources, errors);
    if (!ModelSize.check(sources, definitions, errors)) {
      return null;
    }
    FeatureEvaluator features = new FeatureEvaluator(definitions, source, formatOne);
    features.checkNames(warnings);
    IdentityHierarchy identities = new IdentityHierarchy(sources, definitions, features, errors);
    LeafrefResolver leafrefs = new LeafrefResolver(definitions, sources.modules().keySet());
    TypeCompiler types = new TypeCompiler(features, identities, warnings);
    SchemaBuilder builder =
        new SchemaBuilder(
            sources.implemented(),
            new LeafTypeResolver(definitions, types, leafrefs, warnings),
            new DefaultValueParser(definitions),
            new ConditionCompiler(features, warnings),
            errors,
            warnings);
    SchemaNode.Spec root =
        builder.root(new Linker(definitions, features, errors, warnings).link(sources));
    Set<String> implemented = builder.implemented();
    StatementChecker check = new StatementChecker(sources, definitions, errors, warnings);
    sources.needed().stream().filter(f -> implemented.contains(f.module())).forEach(check::check);
    // A module that is only imported is not checked as a whole, but only in the parts that are
    // used.
    errors.keepOnly(implemented::contains);
    if (formatOne) {
      // Only warn: an earlier release accepted this stored model, and targets depend on it.
      errors.byModule().forEach(warnings::add);
    } else if (!errors.isEmpty()) {
      return null;
    }
    List<Schema.ModuleInfo> modules =
        sources.modules().values().stream()
            .filter(module -> implemented.contains(module.name()))
            .map(YangCompiler::describe)
            .toList();
    Schema schema =
        new Schema(new SchemaNode(root), modules, identities.ancestors(), List.of())
            .withXPath(XPathModes.choose(source.getXpath(), modules));
    warnings.addConditions(new Expressions(schema), schema.root());
    return schema.withWarnings(warnings.lines());
  }

  /** The modules with errors and the modules that need them, each with the reason. */
  private Map<String, String> brokenModules() {
    Map<String, String> broken = new TreeMap<>(errors.byModule());
    Queue<String> unvisited = new ArrayDeque<>(broken.keySet());
    while (!unvisited.isEmpty()) {
      String module = unvisited.remove();
      for (String importer : sources.dependentsOf(module)) {
        if (broken.putIfAbsent(importer, "it needs " + module) == null) {
          unvisited.add(importer);
        }
      }
    }
    return broken;
  }

  private static Schema.ModuleInfo describe(SourceFile file) {
    return new Schema.ModuleInfo(
        file.name(),
        file.root().text("namespace"),
        Statement.oneLine(file.root().text("organization")),
        file.revision(),
        file.extension("openconfig-version").orElse(file.revision()));
  }
}

package io.lockstep.model.yang;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.CanonicalForm;
import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.Misfit;
import io.lockstep.model.schema.Spelling;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.common.QNameModule;
import org.opendaylight.yangtools.yang.common.Revision;
import org.opendaylight.yangtools.yang.model.api.EffectiveModelContext;
import org.opendaylight.yangtools.yang.model.api.Module;
import org.opendaylight.yangtools.yang.model.api.meta.DeclarationInFile;
import org.opendaylight.yangtools.yang.model.api.meta.EffectiveStatement;
import org.opendaylight.yangtools.yang.model.api.stmt.ErrorMessageEffectiveStatement;
import org.opendaylight.yangtools.yang.model.api.stmt.FeatureSet;
import org.opendaylight.yangtools.yang.parser.api.YangParser;
import org.opendaylight.yangtools.yang.parser.api.YangParserConfiguration;
import org.opendaylight.yangtools.yang.parser.api.YangParserException;
import org.opendaylight.yangtools.yang.parser.impl.DefaultYangParserFactory;

/** A model as yangtools has linked it, with the way back from its statements to their files. */
final class Linked {
  private static final Pattern PLACE = Pattern.compile("(.*) \\[at (.+):(\\d+):\\d+]");

  private final Sources sources;
  private final EffectiveModelContext context;
  private final Map<QNameModule, String> moduleNames = new HashMap<>();

  Linked(Sources sources, List<String> disabledFeatures, Warnings warnings) throws BadInput {
    this.sources = sources;
    YangParser parser =
        new DefaultYangParserFactory()
            .createParser(
                YangParserConfiguration.builder().retainDeclarationReferences(true).build());
    try {
      for (SourceFile file : sources.needed()) {
        boolean implemented = sources.implemented().contains(file.module());
        parser.addSource(Adjustments.source(file, implemented, warnings));
      }
      if (!disabledFeatures.isEmpty()) {
        parser.setSupportedFeatures(featuresWithout(disabledFeatures));
      }
      context = parser.buildEffectiveModel();
    } catch (IOException | YangParserException | RuntimeException e) {
      throw new BadInput(explain(e));
    }
    context.getModules().forEach(m -> moduleNames.put(m.getQNameModule(), m.getName().intern()));
  }

  Sources sources() {
    return sources;
  }

  /** The latest revision of each, by name. */
  Collection<Module> modules() {
    Map<String, Module> latest = new TreeMap<>();
    for (Module module : context.getModules()) {
      latest.merge(
          module.getName(),
          module,
          (a, b) -> Revision.compare(a.getRevision(), b.getRevision()) < 0 ? b : a);
    }
    return latest.values();
  }

  String moduleOf(QName name) {
    return requireNonNull(moduleNames.get(name.getModule()), name::toString);
  }

  /** Null too for a built-in type, which is of no module. */
  @Nullable CanonicalForm canonicalForm(QName typedef) {
    String module = moduleNames.getOrDefault(typedef.getModule(), "");
    return CanonicalForm.ofTypedef(module, typedef.getLocalName());
  }

  /** The file in which a statement was written, wherever it has been copied to since. */
  SourceFile fileOf(EffectiveStatement<?, ?> statement) {
    DeclarationInFile place =
        (DeclarationInFile)
            requireNonNull(statement.getDeclared()).declarationReference().orElseThrow();
    return requireNonNull(sources.inFile(place.fileName()));
  }

  /** The {@code must} or {@code when} statements directly below one. */
  List<Condition> conditions(
      EffectiveStatement<?, ?> owner,
      Class<? extends EffectiveStatement<?, ?>> kind,
      boolean onParent) {
    List<Condition> conditions = new ArrayList<>(0);
    for (EffectiveStatement<?, ?> statement : owner.effectiveSubstatements()) {
      if (kind.isInstance(statement)) {
        conditions.add(
            new Condition(
                requireNonNull(statement.getDeclared()).rawArgument(),
                fileOf(statement).prefixes(),
                onParent,
                oneLine(
                    statement.findFirstEffectiveSubstatementArgument(
                        ErrorMessageEffectiveStatement.class))));
      }
    }
    return conditions;
  }

  static String oneLine(Optional<String> prose) {
    return prose.map(text -> text.strip().replaceAll("\\s+", " ")).orElse("");
  }

  private FeatureSet featuresWithout(List<String> disabled) throws BadInput {
    Map<String, QName> features = new TreeMap<>();
    for (SourceFile file : sources.needed()) {
      SourceFile module = requireNonNull(sources.named(file.module()));
      String namespace =
          SourceFile.all(module.root(), "namespace")
              .map(SourceFile::argument)
              .findFirst()
              .orElse("");
      QNameModule qualifier =
          QNameModule.ofRevision(namespace, module.revision().isEmpty() ? null : module.revision());
      SourceFile.all(file.root(), "feature")
          .map(SourceFile::argument)
          .forEach(name -> features.put(file.module() + ":" + name, QName.create(qualifier, name)));
    }
    for (String name : disabled) {
      if (!features.containsKey(name)) {
        throw new BadInput(
            "the model has no feature %s, as module:feature%s"
                .formatted(Misfit.quote(name), Spelling.hint(name, features.keySet())));
      }
    }
    disabled.forEach(features::remove);
    return FeatureSet.of(Set.copyOf(features.values()));
  }

  /** The innermost cause that says where it arose. */
  private String explain(Throwable failure) {
    String explanation = SourceFile.firstLine(Throwables.getRootCause(failure));
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      Matcher place = PLACE.matcher(oneLine(Optional.ofNullable(cause.getMessage())));
      SourceFile file = place.matches() ? sources.inFile(place.group(2)) : null;
      if (file != null) {
        String withoutNamespaces =
            place.group(1).replaceAll("\\([^()\\s]*:[^()\\s]*\\)(?=\\w)", "");
        explanation = file.fileName() + ":" + place.group(3) + ": " + withoutNamespaces;
      }
    }
    return explanation;
  }
}

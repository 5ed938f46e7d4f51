package io.lockstep.model.yang;

import com.google.common.base.Throwables;
import com.google.common.collect.ImmutableList;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.Regex;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaWriter;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.xpath.Expressions;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.common.QNameModule;
import org.opendaylight.yangtools.yang.ir.IRStatement;
import org.opendaylight.yangtools.yang.model.api.source.SourceIdentifier;
import org.opendaylight.yangtools.yang.model.api.stmt.FeatureSet;
import org.opendaylight.yangtools.yang.model.spi.source.StringYangTextSource;
import org.opendaylight.yangtools.yang.model.spi.source.YangIRSource;
import org.opendaylight.yangtools.yang.parser.api.YangParser;
import org.opendaylight.yangtools.yang.parser.api.YangParserException;
import org.opendaylight.yangtools.yang.parser.impl.DefaultYangParserFactory;
import org.opendaylight.yangtools.yang.parser.rfc7950.repo.TextToIRTransformer;

/**
 * Tells whether a release that reads only format 1 would take a model, and with the same meaning.
 * That release links with yangtools, which is kept for this question alone.
 */
public final class FormatOneCompatibility {
  private static final int BYTES = 32 << 20;
  private static final int FILES = 4000;
  private static final int NODES = 500_000;

  private FormatOneCompatibility() {}

  /** Names the part of a model that needs format 2; null if no part does. */
  public static @Nullable String obstacle(ModelSource source) throws BadInput {
    if (source.hasFeatures()) {
      return "--feature";
    } else if (source.getLeftOutCount() > 0) {
      return "--skip-broken";
    }
    CompileErrors errors = new CompileErrors();
    ImportResolver sources =
        new ImportResolver(
            new ModuleCatalog(source.getFilesList()), source, true, errors, new CompileWarnings());
    DefinitionResolver definitions = new DefinitionResolver(sources, errors);
    if (source.getSerializedSize() > BYTES
        || source.getFilesCount() > FILES
        || ModelSize.withEveryGrouping(sources, definitions) > NODES) {
      return "a model of this size";
    }
    if (source.getDisabledFeaturesCount() > 0 && !readsAlike(source)) {
      return "--disable-feature on a model with negated or dependent features";
    }
    try {
      link(sources, definitions, source);
      return null;
    } catch (IOException | YangParserException | RuntimeException | StackOverflowError refused) {
      String reason = String.valueOf(Throwables.getRootCause(refused).getMessage());
      return "a model that strays from YANG (" + reason.lines().findFirst().orElse("") + ")";
    }
  }

  private static boolean readsAlike(ModelSource source) throws BadInput {
    Schema stored = YangCompiler.compileStored(source.toBuilder().clearFormat().build());
    return Arrays.equals(
        SchemaWriter.write(stored), SchemaWriter.write(YangCompiler.compile(source)));
  }

  private static void link(
      ImportResolver sources, DefinitionResolver definitions, ModelSource source)
      throws IOException, YangParserException {
    YangParser parser = new DefaultYangParserFactory().createParser();
    for (SourceFile file : sources.needed()) {
      SourceIdentifier id = new SourceIdentifier(file.name(), revision(file));
      String text = file.source().getText().replace("\r\n", "\n").replaceFirst("^\uFEFF", "");
      IRStatement root =
          TextToIRTransformer.transformText(new StringYangTextSource(id, text)).statement();
      Set<String> dropped = new HashSet<>();
      addDropped(file.root(), sources.implemented().contains(file.module()), dropped);
      parser.addSource(new YangIRSource(id, without(root, dropped), file.fileName()));
    }
    if (source.getDisabledFeaturesCount() > 0) {
      Set<QName> on = new HashSet<>();
      for (Statement feature : definitions.all("feature")) {
        SourceFile module = sources.modules().getOrDefault(feature.file().module(), feature.file());
        if (!source.getDisabledFeaturesList().contains(module.name() + ":" + feature.argument)) {
          String namespace = module.root().text("namespace");
          on.add(
              QName.create(QNameModule.ofRevision(namespace, revision(module)), feature.argument));
        }
      }
      parser.setSupportedFeatures(FeatureSet.of(on));
    }
    parser.buildEffectiveModel();
  }

  /** The statements that the older release keeps from yangtools, each as keyword and line. */
  private static void addDropped(Statement statement, boolean implemented, Set<String> dropped) {
    String text = statement.argument;
    try {
      if (statement.is("must") || statement.is("when")) {
        Expressions.checkSyntax(text, statement.file().prefixes());
      } else if (statement.is("pattern")) {
        Regex.of(text, statement.file().isPosix(text));
      } else if (statement.is("deviation") && !implemented) {
        dropped.add(statement.keyword + statement.line);
      }
    } catch (TypeMismatch unchecked) {
      dropped.add(statement.keyword + statement.line);
    }
    statement.children.forEach(inner -> addDropped(inner, implemented, dropped));
  }

  private static IRStatement without(IRStatement statement, Set<String> dropped) {
    return IRStatement.of(
        statement.keyword(),
        statement.argument(),
        statement.startLine(),
        statement.startColumn(),
        statement.statements().stream()
            .filter(inner -> !dropped.contains(inner.keyword().identifier() + inner.startLine()))
            .map(inner -> without(inner, dropped))
            .collect(ImmutableList.toImmutableList()));
  }

  private static @Nullable String revision(SourceFile file) {
    return file.revision().isEmpty() ? null : file.revision();
  }
}

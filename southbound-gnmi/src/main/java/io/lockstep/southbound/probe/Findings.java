package io.lockstep.southbound.probe;

import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.gnmi.ModelData;
import io.lockstep.api.v1.CheckTargetResponse.Finding;
import io.lockstep.api.v1.CheckTargetResponse.Verdict;
import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Builds the findings of a {@link TargetCheck}. Only a finding's details may hold keys, values,
 * addresses or the device's own text, since the rest is meant for bug reports.
 */
final class Findings {
  private static final int MAX_ITEMS = 100;

  private Findings() {}

  static Finding.Builder of(String check, Verdict verdict, String summary) {
    return Finding.newBuilder().setCheck(check).setVerdict(verdict).setSummary(summary);
  }

  static Finding.Builder read(Schema schema, Reading reading) {
    AtomicInteger values = new AtomicInteger();
    Trees.forEachTip(
        Path.ROOT, reading.root(), (path, node) -> values.addAndGet(path.isRoot() ? 0 : 1));
    if (reading.gaps().isEmpty()) {
      return of("read", Verdict.PASS, count(values.get(), "value") + ", and nothing is skipped");
    }
    return of(
            "read",
            Verdict.WARNING,
            "%s; %s skipped, where an undo cannot restore what was there"
                .formatted(count(values.get(), "value"), count(reading.gaps().size(), "place")))
        .addAllItems(
            reading.gaps().stream()
                .map(gap -> withoutKeys(schema, gap))
                .distinct()
                .limit(MAX_ITEMS)
                .toList())
        .addAllDetails(reading.skipped());
  }

  private static String withoutKeys(Schema schema, Reading.Gap gap) {
    boolean hidden = mayEndInKey(schema, gap.path());
    String path =
        (hidden ? gap.path().parent() : gap.path())
            .steps().stream()
                .map(step -> step.name().local())
                .collect(Collectors.joining("/", "/", hidden ? "/*" : ""));
    return path
        + switch (gap.cause()) {
          case UNREAD -> ": could not be read";
          case NOT_FOUND -> ": not found, which proves no absence on this device";
          case MISFIT -> ": does not fit the model";
        };
  }

  /** Some devices leave out a list's name, and put its entries into the container by their keys. */
  private static boolean mayEndInKey(Schema schema, Path path) {
    if (path.steps().size() < 2 || schema.find(path) != null || path.parent().last().isEntry()) {
      return false;
    }
    SchemaNode parent = schema.find(path.parent());
    return parent != null && parent.children().stream().anyMatch(child -> child.name().isList());
  }

  static Finding.Builder modules(Schema schema, @Nullable CapabilityResponse capabilities) {
    if (capabilities == null || capabilities.getSupportedModelsCount() == 0) {
      return of("modules", Verdict.SKIPPED, "the device does not name its modules");
    }
    Set<String> known =
        schema.modules().stream().map(Schema.ModuleInfo::name).collect(Collectors.toSet());
    List<String> lacking =
        capabilities.getSupportedModelsList().stream()
            .map(Findings::moduleName)
            .filter(name -> !known.contains(name))
            .sorted()
            .distinct()
            .toList();
    String named =
        count(capabilities.getSupportedModelsCount(), "module") + " that the device names";
    return lacking.isEmpty()
        ? of("modules", Verdict.PASS, "the model has the " + named)
        : of("modules", Verdict.WARNING, "the model lacks " + lacking.size() + " of the " + named)
            .addAllItems(lacking.stream().limit(MAX_ITEMS).toList());
  }

  /** SR Linux writes a module's namespace before its name. */
  private static String moduleName(ModelData module) {
    String name = module.getName();
    return name.substring(name.lastIndexOf(':') + 1).replaceAll("[^\\w.-]", "?");
  }

  static Finding.Builder write(WriteCheck.Result result, String ownShape) {
    List<String> working =
        result.trials().stream()
            .filter(trial -> trial.problem().isEmpty())
            .map(WriteCheck.Trial::shape)
            .toList();
    Finding.Builder finding;
    if (!result.leftover().isEmpty()) {
      finding =
          of(
                  "write",
                  Verdict.FAIL,
                  "the leaf may still have the test's value; put it right by hand")
              .addDetails(result.leftover());
    } else if (working.contains(ownShape)
        && result.leafOnly()
        && WriteCheck.writesSubtrees(ownShape)) {
      finding =
          of(
              "write",
              Verdict.WARNING,
              "values="
                  + ownShape
                  + " works for the leaf, which is as it was; no subtree was tried, since a sibling could not be restored");
    } else if (working.contains(ownShape)) {
      finding = of("write", Verdict.PASS, "values=" + ownShape + " works; the leaf is as it was");
    } else {
      String advice =
          working.isEmpty() ? ", nor does any other shape" : "; use values=" + working.get(0);
      finding = of("write", Verdict.FAIL, "values=" + ownShape + " does not work" + advice);
    }
    for (WriteCheck.Trial trial : result.trials()) {
      String works = result.leafOnly() ? "works for the leaf alone" : "works";
      String line =
          "values=" + trial.shape() + ": " + (trial.problem().isEmpty() ? works : trial.problem());
      finding.addItems(line);
      finding.addDetails(trial.deviceSaid().isEmpty() ? line : line + ": " + trial.deviceSaid());
    }
    return finding;
  }

  private static String count(int number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}

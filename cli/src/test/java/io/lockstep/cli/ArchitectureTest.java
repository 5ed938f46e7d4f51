package io.lockstep.cli;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** Dependencies point one way, and the core is pure. */
class ArchitectureTest {
  private static final String CORE = "io.lockstep.controller.core..";

  private static final JavaClasses SOURCES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(
              location ->
                  !location.contains("-tests.jar") && !location.contains("/io/lockstep/api/"))
          .importPackages("io.lockstep");

  @Test
  void modulesDependOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("model")
        .definedBy("io.lockstep.model..")
        .layer("southbound")
        .definedBy("io.lockstep.southbound..")
        .layer("simulator")
        .definedBy("io.lockstep.simulator..")
        .layer("controller")
        .definedBy("io.lockstep.controller..")
        .layer("cli")
        .definedBy("io.lockstep.cli..")
        .whereLayer("cli")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("controller")
        .mayOnlyBeAccessedByLayers("cli")
        .whereLayer("simulator")
        .mayOnlyBeAccessedByLayers("cli")
        .whereLayer("southbound")
        .mayOnlyBeAccessedByLayers("controller", "cli")
        .check(SOURCES);
  }

  @Test
  void theControllersPackagesFormNoCycle() {
    slices().matching("io.lockstep.controller.(*)..").should().beFreeOfCycles().check(SOURCES);
    slices().matching("io.lockstep.controller.(**)").should().beFreeOfCycles().check(SOURCES);
  }

  @Test
  void theModelsGnmiPackagesFormNoCycle() {
    slices()
        .matching("io.lockstep.model.(**)")
        .that(
            DescribedPredicate.describe(
                "are gNMI's", slice -> slice.getNamePart(1).startsWith("gnmi")))
        .should()
        .beFreeOfCycles()
        .check(SOURCES);
  }

  @Test
  void theDashboardAndTheMetricsDoNotUseTheGrpcServices() {
    noClasses()
        .that()
        .resideInAnyPackage("io.lockstep.controller.web", "io.lockstep.controller.metrics")
        .should()
        .dependOnClassesThat(
            resideInAnyPackage(
                "io.lockstep.controller.northbound.service",
                "io.lockstep.controller.northbound.gnmi",
                "io.lockstep.controller.onos"))
        .check(SOURCES);
  }

  @Test
  void theLogUsesNoOtherPartOfTheController() {
    noClasses()
        .that()
        .resideInAPackage("io.lockstep.controller.log..")
        .should()
        .dependOnClassesThat(
            resideInAPackage("io.lockstep.controller..")
                .and(DescribedPredicate.not(resideInAPackage("io.lockstep.controller.log.."))))
        .check(SOURCES);
  }

  @Test
  void theCoreKnowsOnlyValues() {
    classes()
        .that()
        .resideInAPackage(CORE)
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            CORE,
            "io.lockstep.api.log",
            "io.lockstep.api.v1",
            "io.lockstep.model.tree",
            "io.lockstep.model.change",
            "com.google.protobuf",
            "org.jspecify.annotations",
            "java.lang",
            "java.lang.invoke",
            "java.lang.runtime",
            "java.nio",
            "java.time",
            "java.util",
            "java.util.function",
            "java.util.stream",
            "java.util.zip")
        .check(SOURCES);
  }

  @Test
  void theCoreHasNoThreadClockRandomnessOrHashOrder() {
    Set<Class<?>> impure =
        Set.of(
            Thread.class,
            System.class,
            Clock.class,
            Instant.class,
            Random.class,
            UUID.class,
            HashMap.class,
            HashSet.class,
            IdentityHashMap.class);
    noClasses()
        .that()
        .resideInAPackage(CORE)
        .should()
        .dependOnClassesThat(
            DescribedPredicate.describe(
                "are impure", type -> impure.stream().anyMatch(type::isEquivalentTo)))
        .orShould()
        .callMethod(Math.class, "random")
        .check(SOURCES);
  }

  @Test
  void whatTheSimulationRunsReachesTheWorldOnlyThroughPorts() {
    noClasses()
        .that()
        .resideInAnyPackage("io.lockstep.controller.cluster", "io.lockstep.controller.master")
        .should()
        .dependOnClassesThat(resideInAnyPackage("io.grpc..", "io.netty..", "java.net.."))
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .check(SOURCES);
  }

  @Test
  void librariesStayInTheirPackages() {
    Map.of(
            "org.apache.ratis..",
            "io.lockstep.controller.log.ratis",
            "org.opendaylight..",
            "io.lockstep.model.yang")
        .forEach(
            (library, home) ->
                noClasses()
                    .that()
                    .resideOutsideOfPackage(home)
                    .should()
                    .dependOnClassesThat(resideInAPackage(library))
                    .check(SOURCES));
  }

  @Test
  void everyPackageIsNullMarked() {
    assertThat(SOURCES.stream().map(type -> type.getPackage()).distinct())
        .allSatisfy(
            found ->
                assertThat(found.isAnnotatedWith(NullMarked.class)).as(found.getName()).isTrue());
  }
}

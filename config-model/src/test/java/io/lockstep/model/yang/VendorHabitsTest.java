package io.lockstep.model.yang;

import static io.lockstep.model.yang.Modules.leaves;
import static io.lockstep.model.yang.Modules.module;
import static io.lockstep.model.yang.Modules.source;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.TestModels;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Path;
import io.lockstep.model.validate.Validator;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What vendors ship: slips with a clear meaning, broken files among good ones, and features. */
class VendorHabitsTest {
  private static final String TANK =
      module("tank", "container tank { leaf litres { type uint8; must '. < 10'; default 1; } }");
  private static final String PUMP =
      module(
          "pump",
          """
          feature next; feature heater; feature timer { if-feature heater; }
          leaf old { if-feature "not next"; type uint8; }
          leaf new { if-feature next; type uint8; }
          leaf heat { if-feature "heater or (next and not next)"; type uint8; }
          leaf timed { if-feature timer; type uint8; }
          """);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          deviate replace { must '. < 100'; }   | 50  | 100 | takes the place of all
          deviate add { default 2; }            | 9   | 10  | has a default already
          deviate delete { must 'other'; }      | 9   | 10  | no such must to delete
          deviate replace { type uint8 { range 5..300; } default 5; } | 5 | 4 | wider than its type's
          deviate add { presence x; }           | 9   | 10  | YANG has no presence in a deviate
          deviate\u00a0add { units l; }         | 9   | 10  | no-break
          """)
  void aSlipLoadsWithItsMeaningAndAWarning(String deviate, int taken, int refused, String warning)
      throws BadInput {
    String body = "import tank { prefix t; } deviation /t:tank/t:litres { " + deviate + " }";
    ModelSource source = source(TANK, module("big", body)).build();
    Validator validator = new Validator(YangCompiler.compile(source));
    String json = "{\"tank:tank\":{\"litres\":%d}}";

    assertThat(validator.schema().warnings())
        .singleElement()
        .asString()
        .startsWith("1.yang:2: ")
        .contains(warning);
    assertThat(TestModels.errors(validator, json.formatted(taken))).isEmpty();
    assertThat(TestModels.errors(validator, json.formatted(refused))).hasSize(1);
  }

  @Test
  void aSlipThatTheFirstReleaseRefusesNeedsTheSecondFormat() throws BadInput {
    String big =
        "import tank { prefix t; } deviation /t:tank/t:litres { deviate %s { must '1'; } }";
    assertThat(
            FormatOneCompatibility.obstacle(
                source(TANK, module("big", big.formatted("replace"))).build()))
        .contains("strays from YANG");
    assertThat(
            FormatOneCompatibility.obstacle(
                source(TANK, module("big", big.formatted("add"))).build()))
        .isNull();
  }

  @Test
  void anIncludeOfAnAbsentRevisionTakesTheLatest() throws BadInput {
    Schema schema =
        YangCompiler.compile(
            source(
                    module("shed", "include tools { revision-date 2020-01-01; }"),
                    "submodule tools { belongs-to shed { prefix s; } revision 2020-02-02; leaf spades { type uint8; } }")
                .build());
    assertThat(leaves(schema)).containsExactly("/spades");
    assertThat(schema.warnings())
        .containsExactly("0.yang:2: no file holds tools@2020-01-01, so 1.yang is used");
  }

  @Test
  void theDeviationsOfAnAbsentModuleGoAndTheOthersStay() throws BadInput {
    String limits =
        module(
            "limits",
            """
            import tank { prefix t; } import absent { prefix a; }
            deviation /t:tank/a:lid { deviate replace { type a:hinge; } }
            deviation /t:tank/t:litres { deviate not-supported; }
            """);
    Schema schema = YangCompiler.compile(source(TANK, limits).build());
    assertThat(leaves(schema)).isEmpty();
    assertThat(schema.warnings()).anyMatch(line -> line.contains("the model lacks absent"));
  }

  @Test
  void errorsComeTogetherGroupedByCauseWithARemedy() {
    ModelSource source =
        source(
                module("a", "import gone { prefix g; }"),
                module("b", "import gone { prefix g; }"),
                module("c", "lef x;"),
                TANK,
                TANK.replace("10", "11"))
            .build();
    assertThatThrownBy(() -> YangCompiler.compile(source))
        .hasMessage(
            """
            Not readable as YANG (1):
              2.yang:2: "lef" is no YANG statement; did you mean "leaf"?
              Remedy: mend the file; or --skip-broken leaves out what is broken, and what needs it
            Missing (1):
              0.yang: a imports the module gone, which no file holds (and so do 1 more)
              Remedy: name the folder that holds it too; or --skip-broken leaves out what is broken, and what needs it
            In two files that differ (1):
              4.yang: tank is also in 3.yang, with the same revision and other content
              Remedy: leave one out with --exclude FILE or --exclude FOLDER; --skip-broken leaves out both
              To keep one of each: --exclude 4.yang""");
  }

  @Test
  void theErrorForTwinFilesNamesAnOptionThatLoadsTheModel() throws BadInput {
    List<ModelSource.File> files =
        List.of(
            file("large/tank.yang", TANK.replace("10", "11")),
            file("long/tank.yang", TANK.replace("10", "11")),
            file("pump-b.yang", PUMP.replace("old", "older")),
            file("pump.yang", PUMP),
            file("tank.yang", TANK));
    assertThatThrownBy(() -> compileWithout(files))
        .hasMessageEndingWith("To keep one of each: --exclude large,long,pump-b.yang");
    assertThat(leaves(compileWithout(files, "large", "long", "pump-b.yang")))
        .contains("/old", "/tank/litres");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          augment /t:tank/t:litres { description 'Cold.'; }              | adds no node
          deviation /t:tank/x:litres { deviate add { units l; } }        | wrong prefix
          import gone { prefix g; } g:note 'see g:other';                | the model lacks gone
          import gone { prefix g; } augment /g:go/g:input { uses g:how; } | the model lacks gone
          grouping g { container c; } uses g; uses g;                    | counts once
          """)
  void aSlipThatChangesNoNodeLoadsWithAWarning(String body, String warning) throws BadInput {
    Schema schema =
        YangCompiler.compile(
            source(TANK, module("extra", "import tank { prefix t; } " + body)).build());
    assertThat(leaves(schema)).containsExactly("/tank/litres");
    assertThat(schema.warnings()).singleElement().asString().contains(warning);
  }

  @Test
  void aModuleThatUsesOnlyTheExtensionsOfABrokenOneStays() throws BadInput {
    ModelSource source =
        source(
                module("bad", "include gone;"),
                module("user", "import bad { prefix b; } leaf u { type uint8; b:note x; }"))
            .build();
    assertThat(leaves(YangCompiler.compile(source, true).schema())).containsExactly("/u");
  }

  @Test
  void srLinuxsSavedFileIsReadWithoutItsHeaderAndComments() throws BadInput {
    Validator validator = new Validator(srLinuxBesideOpenConfig());
    String saved =
        """
        {"_preamble": {"header": {"release": "v1"}},
         "srl_nokia-system:system": {"_annotate_name": "lab", "name": "leaf"}}""";
    assertThat(TestModels.errors(validator, saved)).isEmpty();
    assertThat(TestModels.errors(validator, "{\"openconfig-system:system\":{\"_annotate\":1}}"))
        .hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "/system/name, srl_nokia-system",
    "/system/config/hostname, openconfig-system",
    "/system, openconfig-system"
  })
  void aPathMeansSrLinuxsOwnTreeIfMoreOfItFitsThere(String path, String module) throws BadInput {
    Path resolved =
        PathResolver.write(
            srLinuxBesideOpenConfig(), PathResolver.NO_PREFIX, TextPaths.parse(path));
    assertThat(resolved.steps().get(0).name().module()).isEqualTo(module);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          leaf x { type uint8 }                                       | expected ; or {
          import gone { prefix g; }                                   | imports the module gone
          grouping g { list l { key id; leaf other { type uint8; } } } | the key id is no leaf
          grouping g { uses g; } uses g;                              | uses itself
          leaf x { type uint8; } leaf x { type int8; }                | /x is defined twice
          leaf x { type uint8; if-feature nope; }                     | no feature "nope"
          leaf x { type uint8 { range 5..1; } }                       | the lower end first
          leaf x { type uint8; mandatory yes; }                       | true or false
          typedef t { type t; } leaf x { type t; }                    | derived from itself
          identity i { base i; }                                      | derived from itself
          import tank { prefix t; } augment /t:tank/t:litres { container c; } | cannot be augmented
          import gone { prefix g; } leaf x { type g:t; g:note x; }    | imports the module gone
          augment /nowhere { leaf x { type uint8; } }                 | to augment
          """)
  void whatIsBrokenIsLeftOutWithWhatNeedsIt(String body, String reason) throws BadInput {
    ModelSource source =
        source(
                TANK,
                module("bad", body),
                module("user", "import bad { prefix b; } leaf u { type uint8; }"))
            .build();
    assertThatThrownBy(() -> YangCompiler.compile(source))
        .hasMessageContainingAll(reason, "--skip-broken");

    YangCompiler.Result result = YangCompiler.compile(source, true);
    assertThat(leaves(result.schema())).containsExactly("/tank/litres");
    assertThat(result.source().getLeftOutList())
        .map(out -> out.getModule() + ": " + out.getReason())
        .satisfiesExactly(
            bad -> assertThat(bad).startsWith("bad: ").contains(reason),
            user -> assertThat(user).isEqualTo("user: it needs bad"));
    assertThat(leaves(YangCompiler.compileStored(result.source().toBuilder().setFormat(2).build())))
        .containsExactly("/tank/litres");
  }

  @Test
  void aNodeGoesOnlyIfItsFeaturesCertainlyFail() throws BadInput {
    assertThat(leaves(YangCompiler.compile(source(PUMP).build())))
        .containsExactly("/heat", "/new", "/old", "/timed");
    assertThat(
            leaves(
                YangCompiler.compile(
                    source(PUMP)
                        .addDisabledFeatures("pump:next")
                        .addDisabledFeatures("pump:heater")
                        .build())))
        .containsExactly("/old");
    assertThat(leaves(YangCompiler.compile(source(PUMP).addDisabledFeatures("pump:timer").build())))
        .containsExactly("/heat", "/new", "/old");
    assertThat(leaves(withFeatures("next"))).containsExactly("/new");
    assertThat(leaves(withFeatures("pump:heater"))).containsExactly("/heat", "/old");
    assertThat(leaves(withFeatures("pump:*"))).containsExactly("/heat", "/new", "/timed");
    assertThat(withFeatures("turbo").warnings()).containsExactly("--feature: no module has turbo");
  }

  @Test
  void aMustThatIsTiedToAFeatureAppliesOnlyIfTheFeatureIsKnownToBeOn() throws BadInput {
    ModelSource unknown =
        source(
                module(
                    "tank",
                    """
                    extension if-feature { argument expression; } feature small; feature other;
                    leaf litres { type uint8; must '. < 10' { tank:if-feature small; } }
                    """))
            .build();
    assertThat(takesFiftyLitres(YangCompiler.compile(unknown))).isTrue();
    assertThat(YangCompiler.compile(unknown).warnings())
        .singleElement()
        .asString()
        .contains("left to the device");
    assertThat(takesFiftyLitres(withFeatures(unknown, "small"))).isFalse();
    assertThat(takesFiftyLitres(withFeatures(unknown, "other"))).isTrue();
    assertThat(takesFiftyLitres(YangCompiler.compileStored(unknown))).as("format 1").isFalse();
  }

  private static boolean takesFiftyLitres(Schema schema) {
    return TestModels.errors(new Validator(schema), "{\"tank:litres\":50}").isEmpty();
  }

  @Test
  void aModelOfTheFirstFormatKeepsItsReadingOfFeatures() throws BadInput {
    ModelSource stored = source(PUMP).addDisabledFeatures("pump:heater").build();
    assertThat(leaves(YangCompiler.compileStored(stored))).containsExactly("/new", "/timed");
    assertThat(leaves(YangCompiler.compileStored(source(PUMP).build())))
        .containsExactly("/heat", "/new", "/old", "/timed");
    assertThat(FormatOneCompatibility.obstacle(stored)).startsWith("--disable-feature");
    assertThat(FormatOneCompatibility.obstacle(source(PUMP).build())).isNull();
    assertThat(
            FormatOneCompatibility.obstacle(
                TestModels.kindsSource().toBuilder().addDisabledFeatures("kinds:extra").build()))
        .isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "inet:ipv4-address, 192.0.2.255%eth0, 192.0.2.256",
    "inet:ipv6-address, 1:2:3:4:5:6:7:8, 1:2:3:4:5:6:7",
    "inet:ipv6-address, ::ffff:192.0.2.1, 1::2::3",
    "inet:ipv6-address, 1:2:3:4:5:6:7::, 1:2:3:4:5:6:7:8:9",
    "inet:ip-address-no-zone, ::, fe80::1%eth0",
    "inet:ip-prefix, 2001:db8::/128, 10.0.0.0/33",
    "inet:host, ntp.example.com., -ntp",
    "yang:mac-address, 00:1b:44:11:3A:b7, 00:1b:44:11:3a",
    "yang:date-and-time, 2026-01-02T03:04:05.6+01:00, 2026-01-02"
  })
  void theIetfsTypesAreSupplied(String type, String taken, String refused) {
    Validator validator =
        new Validator(
            TestModels.module(
                "import ietf-inet-types { prefix inet; } import ietf-yang-types { prefix yang; } leaf x { type "
                    + type
                    + "; }"));
    assertThat(validator.schema().modules()).map(Schema.ModuleInfo::name).containsExactly("m");
    assertThat(TestModels.errors(validator, "{\"m:x\":\"" + taken + "\"}")).isEmpty();
    assertThat(TestModels.errors(validator, "{\"m:x\":\"" + refused + "\"}")).hasSize(1);
  }

  @Test
  void everySuppliedModuleIsPlainYang() throws BadInput {
    ModelSource all =
        ModelSelection.reduce(source(TANK).addAllModules(StandardModules.NAMES).build());
    assertThat(YangCompiler.compile(all).warnings()).isEmpty();
    assertThat(FormatOneCompatibility.obstacle(all)).isNull();
  }

  @Test
  void aTopLevelNameMeansTheVendorsNodeBeforeTheIetfs() throws BadInput {
    Schema schema =
        YangCompiler.compile(
            source(module("ietf-system", "container system;"), module("acme", "container system;"))
                .build());
    Path resolved = PathResolver.write(schema, PathResolver.NO_PREFIX, TextPaths.parse("/system"));
    assertThat(resolved.steps().get(0).name().module()).isEqualTo("acme");
  }

  private static Schema srLinuxBesideOpenConfig() throws BadInput {
    return YangCompiler.compile(
        source(
                module("srl_nokia-system", "container system { leaf name { type string; } }"),
                module(
                    "openconfig-system",
                    "container system { container config { leaf hostname { type string; } } }"))
            .build());
  }

  private static ModelSource.File file(String name, String text) {
    return ModelSource.File.newBuilder().setName(name).setText(text).build();
  }

  private static Schema compileWithout(List<ModelSource.File> files, String... excluded)
      throws BadInput {
    return YangCompiler.compile(
        new ModelSelection(List.of(), List.of(excluded), null).select(files, note -> {}));
  }

  private static Schema withFeatures(String... names) throws BadInput {
    return withFeatures(source(PUMP).build(), names);
  }

  private static Schema withFeatures(ModelSource source, String... names) throws BadInput {
    return YangCompiler.compile(
        source.toBuilder()
            .setFeatures(ModelSource.Features.newBuilder().addAllNames(List.of(names)))
            .build());
  }
}

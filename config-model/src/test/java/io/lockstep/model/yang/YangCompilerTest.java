package io.lockstep.model.yang;

import static io.lockstep.model.yang.Modules.module;
import static io.lockstep.model.yang.Modules.source;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.Limits;
import io.lockstep.model.TestModels;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.validate.Validator;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class YangCompilerTest {
  private static final String BASE =
      module(
          "base",
          "identity kind; container top { leaf a { type identityref { base kind; } } leaf b { type uint8; } }");
  private static final String EXTRA =
      module(
          "extra",
          """
          import base { prefix b; }
          identity odd { base b:kind; }
          container own { leaf name { type string; } }
          augment /b:top { leaf more { type string; } }
          deviation /b:top/b:b { deviate not-supported; }
          """);

  @Test
  void theDemoModelIsWhole() {
    Schema demo = DemoModel.schema();
    assertThat(demo.modules())
        .containsExactly(
            new Schema.ModuleInfo(
                "demo", "urn:lockstep:demo", "Lockstep", "2026-12-20", "2026-12-20"));
    assertThat(demo.warnings()).isEmpty();
    assertThat(demo.root().child("demo", "system").holdsSecret()).isTrue();
    assertThat(demo.root().child("demo", "vlans").holdsSecret()).isFalse();
    assertThat(demo.root().child("demo", "system").child("demo", "uptime").isConfig()).isFalse();
  }

  @Test
  void anImportedModuleLendsItsIdentitiesAndNothingElse() throws BadInput {
    String user = module("user", "import extra { prefix e; } leaf x { type string; }");
    Schema schema =
        YangCompiler.compile(
            source(BASE, EXTRA, user, "not YANG {").addModules("base").addModules("user").build());

    assertThat(schema.modules()).map(Schema.ModuleInfo::name).containsExactly("base", "user");
    assertThat(names(schema.root())).containsExactly("top", "x");
    assertThat(names(schema.root().child("base", "top"))).containsExactly("a", "b");
    assertThat(TestModels.errors(new Validator(schema), "{\"base:top\":{\"a\":\"extra:odd\"}}"))
        .isEmpty();
  }

  @Test
  void whatIsAugmentedOrReferredToIsImplementedToo() throws BadInput {
    String user =
        module("user", "import base { prefix b; } leaf x { type leafref { path /b:top/b:b; } }");
    assertThat(YangCompiler.compile(source(BASE, EXTRA).addModules("extra").build()).modules())
        .map(Schema.ModuleInfo::name)
        .containsExactly("base", "extra");
    assertThat(YangCompiler.compile(source(BASE, user).addModules("user").build()).modules())
        .map(Schema.ModuleInfo::name)
        .containsExactly("base", "user");
  }

  @Test
  void aDisabledFeatureTakesItsNodesAndEnums() throws BadInput {
    Validator without =
        new Validator(
            YangCompiler.compile(
                TestModels.kindsSource().toBuilder().addDisabledFeatures("kinds:extra").build()));
    assertThat(TestModels.errors(without, "{\"kinds:types\":{\"colour\":\"gold\",\"optional\":1}}"))
        .containsExactly(
            "/types/colour: \"gold\" is not one of red, blue",
            "/types: the model has no \"optional\" here");
    assertRefused(
        TestModels.kindsSource().toBuilder().addDisabledFeatures("kinds:exra"),
        "did you mean \"kinds:extra\"?");
  }

  @Test
  void theLatestRevisionIsImplemented() throws BadInput {
    String old = module("m", "revision 2020-01-01; typedef t { type uint8; } leaf old { type t; }");
    String latest = module("m", "revision 2021-01-01; leaf fresh { type uint8; }");
    String user =
        module("user", "import m { prefix old; revision-date 2020-01-01; } leaf x { type old:t; }");
    assertThat(names(YangCompiler.compile(source(old, latest, user).build()).root()))
        .containsExactly("fresh", "x");
  }

  @Test
  void errorsNameFileLineAndCause() {
    assertRefused(source(EXTRA), "0.yang: extra imports the module base, which no file holds");
    assertRefused(source(module("m", "include part;")), "m includes the submodule part");
    assertRefused(
        source(BASE).addModules("bse"), "no file holds the module \"bse\"; did you mean \"base\"?");
    assertRefused(source(module("m", "leaf a {\ntype nope; }")), "0.yang:3: ", "nope");
    assertRefused(source(module("m", "\nuses nope;")), "0.yang:3: ", "nope");
    assertRefused(source(module("m", "leaf a { type string }")), "0.yang:2: ");
    assertRefused(source(BASE, BASE.replace("uint8", "int8")), "1.yang: base is also in 0.yang");
    assertRefused(
        source(module("m", "list l { leaf a { type string; } }")),
        "/l: a list of configuration needs a key");
    assertRefused(source(), "no YANG files");
    assertRefused(source(""), "0.yang");
  }

  @Test
  void whatCannotBeCheckedIsReported() {
    Schema schema =
        TestModels.module(
            """
            leaf a { type string { pattern '(?=x)'; } must 'compare(., 1)'; }
            leaf state { config false; type uint8; }
            leaf b { when '../state'; type leafref { path '../state'; } }
            leaf c { type leafref { path '../nowhere'; } }
            leaf d { type uint8; default 300; }
            leaf e { type leafref { path '../e'; } }
            """);
    assertThat(schema.warnings())
        .containsExactly(
            "/b: the leafref \"../state\" leads to state, so only the value's type is checked",
            "/b: the when \"../state\" names \"state\", which is state, so that is left to the device",
            "/c: the leafref \"../nowhere\" leads to no leaf with a type, so any value is taken",
            "/d: the default is not used: \"300\" is outside the range 0..255",
            "/e: the leafref \"../e\" leads to no leaf with a type, so any value is taken",
            "file1.yang:2: the must \"compare(., 1)\" is not checked: it has the unknown function \"compare\"",
            "file1.yang:2: the pattern \"(?=x)\" is not checked: it has nothing to repeat at character 1");
  }

  @Test
  void aLeafrefMayGoThroughDerefAndAUniqueThroughAChoice() {
    Validator validator =
        new Validator(
            TestModels.module(
                """
                list l {
                  key k;
                  unique c/v/v;
                  leaf k { type uint8; }
                  choice c { leaf v { type uint8; } }
                }
                leaf k { type leafref { path '/l/k'; } }
                leaf v { type leafref { path 'deref(../k)/../v'; } }
                """));
    String json = "{\"m:l\":[{\"k\":1,\"v\":5},{\"k\":2,\"v\":%d}],\"m:k\":1,\"m:v\":%d}";

    assertThat(TestModels.errors(validator, json.formatted(6, 5))).isEmpty();
    assertThat(TestModels.errors(validator, json.formatted(6, 6)))
        .containsExactly("/v: \"6\" refers to no existing deref(../k)/../v");
    assertThat(TestModels.errors(validator, json.formatted(5, 5)))
        .hasSize(2)
        .allMatch(line -> line.contains("breaks unique"));
  }

  @Test
  void deviationsChangeDefaultsBoundsAndConfig() {
    Schema schema =
        Lab.compile(
            module(
                "a",
                "container c { leaf d { type uint8; default 1; } leaf e { type uint8; default 1; } leaf m { type uint8; } container s { leaf x { type uint8; } } }"),
            module(
                "b",
                """
                import a { prefix a; }
                deviation /a:c/a:d { deviate replace { default 2; } }
                deviation /a:c/a:e { deviate delete { default 1; } }
                deviation /a:c/a:m { deviate add { mandatory true; } }
                deviation /a:c/a:s { deviate add { config false; } }
                """));
    SchemaNode c = schema.root().child("a", "c");

    assertThat(c.child("a", "d").defaultValue()).hasToString("Unsigned[value=2, bits=8]");
    assertThat(c.child("a", "e").defaultValue()).isNull();
    assertThat(c.child("a", "m").constraints().mandatory()).isTrue();
    assertThat(c.child("a", "s").child("a", "x").isConfig()).isFalse();
  }

  @Test
  void olderOpenConfigPatternsArePosix() {
    String extensions =
        module(
            "openconfig-extensions",
            "extension regexp-posix; extension posix-pattern { argument p; }");
    String old =
        module(
            "old",
            "import openconfig-extensions { prefix oc; } oc:regexp-posix; leaf a { type string { pattern '^[0-9]+$'; } }");
    String lone =
        module(
            "lone",
            "import openconfig-extensions { prefix oc; } leaf b { type string { oc:posix-pattern '^x$'; } }");
    Validator validator = new Validator(Lab.compile(extensions, old, lone));

    assertThat(TestModels.errors(validator, "{\"old:a\":\"12\",\"lone:b\":\"x\"}")).isEmpty();
    assertThat(TestModels.errors(validator, "{\"old:a\":\"^12$\",\"lone:b\":\"y\"}")).hasSize(2);
  }

  @Test
  void yang10HasItsOwnEscapesAndNacmMarksSecrets() {
    Schema schema =
        Lab.compile(
            module("ietf-netconf-acm", "revision 2018-02-14; extension default-deny-all;"),
            """
            module m { namespace "urn:m"; prefix m; import ietf-netconf-acm { prefix nacm; }
              container keys { nacm:default-deny-all; leaf pin { type string { pattern "\\d+"; } } }
            }
            """);
    assertThat(TestModels.errors(new Validator(schema), "{\"m:keys\":{\"pin\":\"hunter2\"}}"))
        .containsExactly("/keys/pin: the value does not match the pattern '\\d+'");
  }

  @Test
  void aModelThatWouldExhaustANodeMeetsALimit() {
    assertRefused(
        source(
            module(
                "m",
                "grouping g0 { leaf a { type uint8; } }"
                    + doubling(
                        "grouping g%d { container a { uses g%d; } container b { uses g%2$d; } }")
                    + "uses g40;")),
        "nodes, with its groupings written out");
    assertRefused(
        source(
            module(
                "m",
                "typedef t0 { type uint8; }"
                    + doubling("typedef t%d { type union { type t%d; type t%2$d; } }")
                    + "leaf a { type t40; }")),
        "1000 members in a union");
    assertRefused(
        source(module("m", "container a {".repeat(70) + "}".repeat(70))), "60 elements in a path");
    assertRefused(
        source(module("m", "container a {".repeat(50_000) + "}".repeat(50_000))),
        "nests too deeply");
    assertRefused(source(module("m", "grouping g { uses g; } uses g;")), "0.yang");
    assertRefused(source(BASE + " ".repeat(Limits.MODEL_BYTES)), "60 MiB");
  }

  @Test
  void filesAsPeopleSaveThemGiveTheSameSource(@TempDir Path clean, @TempDir Path messy)
      throws Exception {
    String text = module("m", "description \"Café\";\n");
    Files.writeString(Files.createDirectories(clean.resolve("sub")).resolve("m.yang"), text);
    Files.writeString(
        Files.createDirectories(messy.resolve("sub")).resolve("m.yang"),
        text.replace("\n", "\r\n"),
        StandardCharsets.UTF_16);
    Files.write(messy.resolve("._m.yang"), new byte[] {0, 5, 22, 7});
    Files.writeString(messy.resolve("README"), "no model");

    assertThat(ModelFiles.read(messy, List.of())).isEqualTo(ModelFiles.read(clean, List.of()));
    assertThatThrownBy(() -> ModelFiles.read(clean.resolve("nope"), List.of()))
        .hasMessageEndingWith("nope: no such folder");
    assertThatThrownBy(
            () -> ModelFiles.read(Files.createDirectory(clean.resolve("empty")), List.of()))
        .hasMessageEndingWith("holds no .yang file");
  }

  private static String doubling(String level) {
    return IntStream.rangeClosed(1, 40)
        .mapToObj(i -> level.formatted(i, i - 1))
        .collect(Collectors.joining());
  }

  private static void assertRefused(ModelSource.Builder source, String... reason) {
    assertThatThrownBy(() -> YangCompiler.compile(source.build()))
        .isInstanceOf(BadInput.class)
        .hasMessageContainingAll(reason);
  }

  private static List<String> names(SchemaNode node) {
    return node.children().stream().map(child -> child.name().local()).toList();
  }
}

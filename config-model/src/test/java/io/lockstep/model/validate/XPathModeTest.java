package io.lockstep.model.validate;

import static io.lockstep.api.v1.XPathMode.XPATH_MODE_LITERAL;
import static io.lockstep.api.v1.XPathMode.XPATH_MODE_LOOSE;
import static io.lockstep.api.v1.XPathMode.XPATH_MODE_STANDARD;
import static io.lockstep.api.v1.XPathMode.XPATH_MODE_UNSPECIFIED;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.api.v1.XPathMode;
import io.lockstep.model.BadInput;
import io.lockstep.model.TestModels;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.yang.YangCompiler;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How each mode reads {@code must} and {@code when}, and what it leaves to the device. */
class XPathModeTest {
  private static final String NODES =
      """
      leaf off { type boolean; default false; }
      leaf unset { type boolean; }
      leaf role { type string; }
      leaf size { type uint8; default 3; }
      leaf link { type leafref { path '../state/kind'; require-instance false; } }
      list port { key name; leaf name { type string; } leaf kind { type string; } }
      container config { leaf kind { type string; default 'a'; } }
      container state { config false; leaf kind { type string; } }
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          # The must, and whether it lets a value pass: literal, standard, loose.
          ../off = false();                                    false; false; true
          true() = ../off;                                     true;  true;  false
          ../off != true();                                    false; false; true
          not(../off);                                         false; false; true
          ../off or ../role;                                   true;  true;  false
          ../unset = false();                                  true;  true;  false
          ../unset != true();                                  true;  true;  true
          ../config = true();                                  true;  true;  true
          ../role != 'drain';                                  false; false; true
          ../role != '';                                       false; false; false
          ../role = '';                                        false; false; true
          ../role != 0;                                        false; false; true
          . != ../role;                                        false; false; true
          ../role = ../unset;                                  false; false; false
          ../size != 3;                                        false; false; false
          ../size > ../role;                                   false; false; false
          ../state/kind = 'a';                                 false; true;  true
          not(../state/kind = 'a');                            true;  true;  true
          ../size = 4 or ../state/kind = 'a';                  false; true;  true
          ../size = 4 and ../state/kind = 'a';                 false; false; false
          ../size = 3 and ../state/kind = 'a';                 false; true;  true
          not(../size = 3 or ../state/kind);                   false; false; false
          ../config/kind = 'b' or ../state/kind = 'b';         false; false; false
          ../port[name = current()/../state/kind];             false; true;  true
          deref(../link) = 'a';                                false; true;  true
          ../gone = 0 or ../gone/too = 0;                      false; true;  true
          . <= ../gone;                                        false; true;  true
          ../../../size;                                       false; true;  true
          ../port[name = current()/gone]/kind != 'a';          false; true;  true
          ../size = 4 or ../gone;                              false; false; false
          ../size = 4 and ../gone;                             false; false; false
          count(../gone) + count(../size) = 2;                 false; false; false
          count(../gone | ../size) = 2;                        false; false; false
          """)
  void aMust(String must, boolean literal, boolean standard, boolean loose) throws BadInput {
    String body = NODES + "leaf x { type uint8; must \"" + must + "\"; }";
    assertThat(errors(body, XPATH_MODE_LITERAL, "{\"m:x\": 1}").isEmpty()).isEqualTo(literal);
    assertThat(errors(body, XPATH_MODE_STANDARD, "{\"m:x\": 1}").isEmpty()).isEqualTo(standard);
    assertThat(errors(body, XPATH_MODE_LOOSE, "{\"m:x\": 1}").isEmpty()).isEqualTo(loose);
  }

  @Test
  void aWhenThatIsLeftToTheDeviceAllowsItsNodeAndDemandsNothing() throws BadInput {
    String body =
        NODES
            + """
            container optics { when "../state/kind = 'fibre'";
              leaf power { type uint8; } leaf band { type uint8; mandatory true; } }
            container copper { when "not(../state/kind = 'fibre')";
              leaf pairs { type uint8; mandatory true; } }
            container hold { when "../damping/limit = 0"; leaf up { type uint8; mandatory true; } }
            """;
    assertThat(errors(body, XPATH_MODE_STANDARD, "{}")).isEmpty();
    assertThat(errors(body, XPATH_MODE_STANDARD, "{\"m:hold\": {\"up\": 1}}")).isEmpty();
    assertThat(errors(body, XPATH_MODE_STANDARD, "{\"m:optics\": {\"power\": 1}}"))
        .containsExactly("/optics/band: is mandatory, and not set");
    assertThat(compile("m", body, XPATH_MODE_STANDARD).warnings())
        .containsExactly(
            "/copper: the when \"not(../state/kind = 'fibre')\" names \"state\", which is state, so that is left to the device",
            "/hold: the when \"../damping/limit = 0\" names \"damping\", which the model lacks, so that is left to the device",
            "/optics: the when \"../state/kind = 'fibre'\" names \"state\", which is state, so that is left to the device");
  }

  @Test
  void onlySrLinuxsModulesAreLooseUnasked() throws BadInput {
    assertThat(compile("m", NODES, XPATH_MODE_UNSPECIFIED).xpath()).isEqualTo(XPATH_MODE_STANDARD);
    assertThat(compile("srl_nokia-x", NODES, XPATH_MODE_UNSPECIFIED).xpath())
        .isEqualTo(XPATH_MODE_LOOSE);
    assertThat(compile("srl_nokia-x", NODES, XPATH_MODE_STANDARD).xpath())
        .isEqualTo(XPATH_MODE_STANDARD);
  }

  @ParameterizedTest
  @CsvSource({
    "nokia-conf, XPATH_MODE_STANDARD, 1, 0",
    "nokia-conf, XPATH_MODE_STANDARD, 2, 1",
    "nokia-conf, XPATH_MODE_LITERAL, 1, 1",
    "other, XPATH_MODE_STANDARD, 1, 1"
  })
  void aLeafrefMayNameAnEntryThatSrOsProvides(
      String module, XPathMode mode, String customer, int errors) throws BadInput {
    String body =
        """
        list customer { key customer-name; leaf customer-name { type string; } }
        leaf owner { type leafref { path '../customer/customer-name'; } }
        """;
    String json = "{\"%s:owner\": \"%s\"}".formatted(module, customer);
    assertThat(TestModels.errors(new Validator(compile(module, body, mode)), json)).hasSize(errors);
  }

  private static List<String> errors(String body, XPathMode mode, String json) throws BadInput {
    return TestModels.errors(new Validator(compile("m", body, mode)), json);
  }

  private static Schema compile(String name, String body, XPathMode mode) throws BadInput {
    ModelSource.Builder source = ModelSource.newBuilder().setXpath(mode);
    source
        .addFilesBuilder()
        .setName(name + ".yang")
        .setText(
            "module %s { yang-version 1.1; namespace \"urn:m\"; prefix m;\n%s}"
                .formatted(name, body));
    return YangCompiler.compile(source.build());
  }
}

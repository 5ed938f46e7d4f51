package io.lockstep.model.yang;

import static io.lockstep.model.yang.Modules.leaves;
import static io.lockstep.model.yang.Modules.module;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.TestModels;
import io.lockstep.model.schema.SchemaWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModelSelectionTest {
  @TempDir Path root;
  private final List<String> notes = new ArrayList<>();

  @BeforeEach
  void aVendorsTree() throws IOException {
    write("common/types.yang", module("types", "typedef t { type uint8; } leaf typed { type t; }"));
    write("box/x-fan.yang", module("x-fan", "import types { prefix t; } leaf fan { type t:t; }"));
    write("box/x-lamp.yang", module("x-lamp", "revision 2021-01-01; leaf lamp { type uint8; }"));
    write(
        "box/old/x-lamp.yang", module("x-lamp", "revision 2020-01-01; leaf bulb { type uint8; }"));
    write("box/tools.yang", module("srl_nokia-tools-fan", "leaf reset { type empty; }"));
  }

  @Test
  void globsChooseModulesAndOnlyTheirFilesAreKept() throws BadInput {
    ModelSource source = select(List.of("x-f*"), List.of(), null);
    assertThat(source.getModulesList()).containsExactly("x-fan");
    assertThat(source.getFilesList())
        .map(ModelSource.File::getName)
        .containsExactly("box/x-fan.yang", "common/types.yang");
    assertThat(ModelSelection.reduce(source)).isEqualTo(source);
    assertThatThrownBy(() -> select(List.of("y-*"), List.of(), null))
        .hasMessage("no file holds the module \"y-*\"");
  }

  @Test
  void whatIsExcludedCanStillBeImported() throws BadInput {
    assertThat(without()).containsExactly("/fan", "/lamp", "/typed");
    assertThat(notes).singleElement().asString().startsWith("srl_nokia-tools-*");
    assertThat(without("common/")).containsExactly("/fan", "/lamp");
    assertThat(without("x-*")).containsExactly("/typed");
    assertThat(without("box/x-lamp.yang")).containsExactly("/bulb", "/fan", "/typed");
    assertThatThrownBy(() -> without("comon"))
        .hasMessageContaining("matches no module, file or folder");
  }

  @Test
  void aDevicesListChoosesModulesAndRevisions() throws BadInput {
    ModelSource source =
        select(
            List.of(),
            List.of(),
            Map.of("urn:x:x-lamp", "2020-01-01", "x-fan", "2.0", "x-door", ""));
    assertThat(leaves(YangCompiler.compile(source))).containsExactly("/bulb", "/fan");
    assertThat(notes)
        .containsExactly(
            "the device names modules that no file holds: x-door",
            "the device has other versions than the files: x-fan 2.0");
  }

  @Test
  void theLimitCountsNeitherUnneededFilesNorProse() throws Exception {
    String prose = "description '" + "x".repeat(Limits.MODEL_BYTES) + "';\n";
    write("box/wordy.yang", module("wordy", prose + "leaf a { type nope; }"));
    assertThat(select(List.of("x-*"), List.of(), null).getFilesCount()).isEqualTo(3);
    assertThatThrownBy(() -> YangCompiler.compile(select(List.of("wordy"), List.of(), null)))
        .hasMessageContaining("box/wordy.yang:3: wordy has no typedef \"nope\"");
  }

  @Test
  void aCondensedFileMeansTheSame() throws BadInput {
    ModelSource.Builder condensed = ModelSource.newBuilder();
    for (ModelSource.File file : TestModels.kindsSource().getFilesList()) {
      condensed.addFiles(new SourceFile(file).condensed());
    }
    assertThat(SchemaWriter.write(YangCompiler.compile(condensed.build())))
        .isEqualTo(SchemaWriter.write(TestModels.kinds().schema()));
  }

  @Test
  void aTemplateOfSonicsIsReadAsItsDevicesHaveIt() throws Exception {
    write(
        "box/sonic-acl.yang.j2",
        module(
            "sonic-acl",
            """
            {% if yang_model_type == "cvl" %} leaf theirs { type uint8; }
            {% else %} leaf ours { type uint8; } {% endif %}
            """));
    assertThat(leaves(YangCompiler.compile(select(List.of("sonic-*"), List.of(), null))))
        .containsExactly("/ours");
  }

  private List<String> without(String... excluded) throws BadInput {
    return leaves(YangCompiler.compile(select(List.of(), List.of(excluded), null)));
  }

  private ModelSource select(
      List<String> modules, List<String> excluded, Map<String, String> advertised) throws BadInput {
    return new ModelSelection(modules, excluded, advertised)
        .select(
            ModelFiles.read(List.of(root.resolve("box"), root.resolve("common")), null),
            notes::add);
  }

  private void write(String name, String text) throws IOException {
    Files.createDirectories(root.resolve(name).getParent());
    Files.writeString(root.resolve(name), text);
  }
}

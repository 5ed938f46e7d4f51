package io.lockstep.controller.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.HashCode;
import io.lockstep.controller.node.CompilerDigest;
import io.lockstep.model.Lab;
import io.lockstep.model.yang.DemoModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SchemaCacheTest {
  @TempDir Path folder;

  @Test
  void onlyAWholeFileOfThisReleaseAndModelIsUsed() throws IOException {
    SchemaCache cache = new SchemaCache(folder, CompilerDigest::get);
    assertThat(cache.read("lab", Lab.source())).isNull();
    cache.write("lab", Lab.source(), Lab.schema());
    assertThat(cache.read("lab", Lab.source()).modules()).isEqualTo(Lab.schema().modules());
    assertThat(cache.read("lab", DemoModel.source())).isNull();
    assertThat(new SchemaCache(folder, () -> HashCode.fromInt(1)).read("lab", Lab.source()))
        .isNull();

    Path file = folder.resolve("lab.schema");
    byte[] whole = Files.readAllBytes(file);
    byte[] flipped = whole.clone();
    flipped[whole.length / 2] ^= 1;
    for (byte[] damaged : new byte[][] {flipped, Arrays.copyOf(whole, whole.length - 1), {}}) {
      Files.write(file, damaged);
      assertThat(cache.read("lab", Lab.source())).isNull();
    }
  }

  @Test
  void theFilesOfRemovedModelsGo() {
    SchemaCache cache = new SchemaCache(folder, CompilerDigest::get);
    cache.write("lab", Lab.source(), Lab.schema());
    cache.write("demo", DemoModel.source(), DemoModel.schema());
    cache.keepOnly(Set.of("demo"));
    assertThat(folder.toFile().list()).containsExactly("demo.schema");
  }
}

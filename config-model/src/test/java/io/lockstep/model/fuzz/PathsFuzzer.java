package io.lockstep.model.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.tree.Path;
import java.util.List;

/** Any text is refused as a path, or else reads back the same from its own spelling. */
public final class PathsFuzzer {
  private PathsFuzzer() {}

  /** Compiles the models before Jazzer times any input. */
  public static void fuzzerInitialize() {
    fuzzerTestOneInput("/".getBytes(UTF_8));
  }

  public static void fuzzerTestOneInput(byte[] input) {
    io.lockstep.api.gnmi.Path wire;
    try {
      wire = TextPaths.parse(new String(input, UTF_8));
    } catch (BadInput refused) {
      return;
    }
    assertThat(Lab.unchecked(() -> TextPaths.parse(TextPaths.format(wire)))).isEqualTo(wire);
    List<Path> places;
    try {
      places = PathResolver.read(Lab.schema(), PathResolver.NO_PREFIX, wire);
    } catch (BadInput refused) {
      return;
    }
    places.forEach(path -> assertThat(Lab.path(path.toString())).isEqualTo(path));
  }
}

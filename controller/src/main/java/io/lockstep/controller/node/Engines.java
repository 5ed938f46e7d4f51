package io.lockstep.controller.node;

import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.log.ratis.RatisEngine;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The log engines, by name. */
public final class Engines {
  private static final String ATOMIX = "io.lockstep.atomix.AtomixEngine";

  private Engines() {}

  public static LogEngine named(String name) throws BadInput {
    return switch (name) {
      case "ratis" -> new RatisEngine();
      case "atomix" -> atomix();
      default ->
          throw new BadInput(
              "there is no engine " + ErrorText.quote(name) + "; the engines are ratis and atomix");
    };
  }

  /**
   * Loads Atomix from the class path, or else from the jars in the "atomix" folder beside our jar.
   */
  private static LogEngine atomix() throws BadInput {
    try {
      URL ours = Engines.class.getProtectionDomain().getCodeSource().getLocation();
      Path folder = Path.of(ours.toURI()).resolveSibling("atomix");
      ClassLoader loader = new URLClassLoader(jars(folder), Engines.class.getClassLoader());
      return loader.loadClass(ATOMIX).asSubclass(LogEngine.class).getConstructor().newInstance();
    } catch (IOException | URISyntaxException | ReflectiveOperationException e) {
      throw new BadInput("the engine atomix cannot be loaded from lib/atomix: " + e);
    }
  }

  private static URL[] jars(Path folder) throws IOException {
    List<URL> jars = new ArrayList<>();
    if (Files.isDirectory(folder)) {
      try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.jar")) {
        for (Path jar : files) {
          jars.add(jar.toUri().toURL());
        }
      }
    }
    return jars.toArray(new URL[0]);
  }
}

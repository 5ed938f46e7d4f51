package io.lockstep.model.yang;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lockstep.api.v1.ModelSource;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** The IETF's modules that vendors take for granted, for a model whose folders lack them. */
final class StandardModules {
  static final List<String> NAMES =
      List.of(
          "ietf-inet-types",
          "ietf-yang-types",
          "ietf-yang-metadata",
          "ietf-yang-structure-ext",
          "ietf-datastores",
          "ietf-interfaces",
          "iana-if-type");

  private static final String FOLDER = "(supplied)/";

  private StandardModules() {}

  static boolean isSupplied(String fileName) {
    return fileName.startsWith(FOLDER);
  }

  static ModelSource.File file(String module) {
    String name = module + ".yang";
    return ModelSource.File.newBuilder().setName(FOLDER + name).setText(resource(name)).build();
  }

  static String resource(String name) {
    try (InputStream in = requireNonNull(StandardModules.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

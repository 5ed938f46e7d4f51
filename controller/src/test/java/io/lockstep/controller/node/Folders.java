package io.lockstep.controller.node;

import com.google.protobuf.ByteString;
import io.lockstep.api.v1.BackupRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Helpers that alter data folders, and capture a node's refusal to start on them. */
public final class Folders {
  private Folders() {}

  public static void delete(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  public static void copy(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.toList()) {
        Path copy = to.resolve(from.relativize(file).toString());
        if (Files.isDirectory(file)) {
          Files.createDirectories(copy);
        } else {
          Files.copy(file, copy);
        }
      }
    }
  }

  /** The files, at any depth, whose names match. */
  public static List<Path> find(Path folder, String regex) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(file -> file.getFileName().toString().matches(regex)).sorted().toList();
    } catch (UncheckedIOException deletedMeanwhile) {
      return find(folder, regex);
    }
  }

  static String lastWords(Controller node) {
    return node.failure()
        .orTimeout(LocalCluster.PATIENCE.toSeconds(), TimeUnit.SECONDS)
        .join()
        .getMessage();
  }

  static byte[] backup(Api api) {
    ByteString file = ByteString.EMPTY;
    for (var chunks = api.cluster().backup(BackupRequest.getDefaultInstance());
        chunks.hasNext(); ) {
      file = file.concat(chunks.next().getData());
    }
    return file.toByteArray();
  }
}

package io.lockstep.controller.security.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lockstep.api.v1.DeviceSecurity;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.southbound.SecretSource;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads device credentials, only from the folders and variables that the node's flags allow. */
public final class SecretReader implements SecretSource {
  public static final int MAX_BYTES = 1 << 20;

  private static final String FILE = "file:";
  private static final String VARIABLE = "env:";

  private final List<Path> folders;
  private final List<String> prefixes;
  private final List<Path> ownFiles;
  private final Map<String, String> environment;

  /**
   * @param prefixes the name prefixes of the environment variables that may be read
   * @param ownFiles the node's key and users files, which are never readable as device secrets
   */
  public SecretReader(
      List<Path> folders,
      List<String> prefixes,
      List<Path> ownFiles,
      Map<String, String> environment)
      throws BadInput {
    for (Path folder : folders) {
      if (!Files.isDirectory(folder)) {
        throw new BadInput("--secret-dir " + folder + " is no folder");
      }
    }
    if (prefixes.contains("")) {
      throw new BadInput("--secret-env needs a prefix, such as DEVICE_");
    }
    this.folders = List.copyOf(folders);
    this.prefixes = List.copyOf(prefixes);
    this.ownFiles = List.copyOf(ownFiles);
    this.environment = environment;
  }

  /**
   * Refuses a literal secret in place of a reference, so that it never reaches the log. The error
   * does not quote it.
   */
  public static void checkReferences(DeviceSecurity security) throws BadInput {
    checkReference("CA", security.getCa());
    checkReference("certificate", security.getCertificate());
    checkReference("key", security.getKey());
    checkReference("password", security.getPassword());
  }

  private static void checkReference(String what, String text) throws BadInput {
    if (!text.isEmpty() && !text.matches("file:[^\\p{C}]+|env:\\w+")) {
      throw new BadInput(
          "its "
              + what
              + " must be a reference, file:PATH or env:NAME, and never the thing itself");
    }
  }

  @Override
  public byte[] read(String reference) throws BadInput {
    if (reference.startsWith(FILE)) {
      return file(reference);
    }
    if (reference.startsWith(VARIABLE)) {
      return variable(reference);
    }
    throw new BadInput("a reference to a secret is file:PATH or env:NAME");
  }

  private byte[] variable(String reference) throws BadInput {
    String name = reference.substring(VARIABLE.length());
    if (prefixes.stream().noneMatch(name::startsWith)) {
      throw new BadInput(
          reference + " is not among the variables that this node's --secret-env allows");
    }
    String value = environment.get(name);
    if (value == null) {
      throw new BadInput(reference + " is not set on this node");
    }
    return value.getBytes(UTF_8);
  }

  /**
   * A missing file and a forbidden file get the same error, so that callers cannot probe for files.
   */
  private byte[] file(String reference) throws BadInput {
    for (Path folder : folders) {
      Path file = inside(folder, reference.substring(FILE.length()));
      if (file != null) {
        try (InputStream in = Files.newInputStream(file, LinkOption.NOFOLLOW_LINKS)) {
          byte[] bytes = in.readNBytes(MAX_BYTES + 1);
          if (bytes.length > MAX_BYTES) {
            throw new BadInput(reference + " is " + Limits.overBytes(MAX_BYTES, "for a secret"));
          }
          return bytes;
        } catch (IOException e) {
          throw new BadInput(reference + " cannot be read by this node");
        }
      }
    }
    throw new BadInput(
        reference + " is not a file in a folder that this node's --secret-dir allows");
  }

  /** The file's real path, or null unless that is in the folder after following links. */
  private @Nullable Path inside(Path folder, String name) {
    try {
      Path file = folder.resolve(name).toRealPath();
      for (Path own : ownFiles) {
        if (Files.exists(own) && Files.isSameFile(own, file)) {
          return null;
        }
      }
      return file.startsWith(folder.toRealPath()) && Files.isRegularFile(file) ? file : null;
    } catch (IOException | InvalidPathException missing) {
      return null;
    }
  }
}

package io.lockstep.controller.cluster;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import com.google.common.primitives.Bytes;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaReader;
import io.lockstep.model.schema.SchemaWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A disk cache of compiled schemas, with one file per model. Each file begins with a digest of the
 * compiler's code, the model's source and the rest of the file. So a file that is corrupt, or from
 * another release or model, is never used, and any file may be deleted at any time.
 */
public final class SchemaCache {
  private static final Logger LOG = LoggerFactory.getLogger(SchemaCache.class);
  private static final String SUFFIX = ".schema";
  private static final int DIGEST_BYTES = 32;

  private final Path folder;
  private final Supplier<HashCode> compiler;

  /**
   * @param compiler gives the digest of the compiler's code
   */
  public SchemaCache(Path folder, Supplier<HashCode> compiler) {
    this.folder = folder;
    this.compiler = compiler;
  }

  @Nullable Schema read(String model, ModelSource source) {
    Path file = folder.resolve(model + SUFFIX);
    try {
      byte[] bytes = Files.readAllBytes(file);
      int split = Math.min(DIGEST_BYTES, bytes.length);
      byte[] body = Arrays.copyOfRange(bytes, split, bytes.length);
      if (Arrays.equals(Arrays.copyOf(bytes, split), digest(source, body))) {
        return SchemaReader.read(body);
      }
      LOG.info("{} is damaged, or from another release or model, and is made again", file);
    } catch (NoSuchFileException e) {
      LOG.debug("{} is not there yet", file);
    } catch (IOException e) {
      LOG.warn("{} cannot be read, and is made again: {}", file, e.toString());
    }
    return null;
  }

  /** A failed write is only logged: the next start compiles the model again. */
  synchronized void write(String model, ModelSource source, Schema schema) {
    byte[] body = SchemaWriter.write(schema);
    Path partial = folder.resolve(model + ".partial");
    try {
      Files.createDirectories(folder);
      Files.write(partial, Bytes.concat(digest(source, body), body));
      Files.move(partial, folder.resolve(model + SUFFIX), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      LOG.warn("The compiled model {} cannot be kept in {}: {}", model, folder, e.toString());
    }
  }

  /** Deletes the files of all other models. */
  synchronized void keepOnly(Set<String> models) {
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        if (models.stream().noneMatch(model -> file.endsWith(model + SUFFIX))) {
          Files.deleteIfExists(file);
        }
      }
    } catch (IOException e) {
      LOG.debug("{} cannot be tidied", folder, e);
    }
  }

  private byte[] digest(ModelSource source, byte[] body) {
    return Hashing.sha256()
        .newHasher()
        .putBytes(compiler.get().asBytes())
        .putBytes(source.toByteArray())
        .putBytes(body)
        .hash()
        .asBytes();
  }
}

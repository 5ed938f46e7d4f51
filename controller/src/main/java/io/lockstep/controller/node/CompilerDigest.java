package io.lockstep.controller.node;

import com.google.common.base.Suppliers;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.lockstep.model.schema.Schema;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Identifies this build of the YANG compiler, so that no other build's cached schemas are used. */
public final class CompilerDigest {
  private static final Logger LOG = LoggerFactory.getLogger(CompilerDigest.class);
  private static final Supplier<HashCode> DIGEST = Suppliers.memoize(CompilerDigest::compute);

  private CompilerDigest() {}

  public static HashCode get() {
    return DIGEST.get();
  }

  /** Hashes the compiler's jar or class folder, since two builds may share a version number. */
  private static HashCode compute() {
    Hasher hasher = Hashing.sha256().newHasher();
    try (Stream<Path> files =
        Files.walk(
            Path.of(Schema.class.getProtectionDomain().getCodeSource().getLocation().toURI()))) {
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        hasher.putBytes(Files.readAllBytes(file));
      }
    } catch (IOException | URISyntaxException | RuntimeException e) {
      LOG.warn("Compiled models will not outlast this process: {}", e.toString());
      hasher.putUnencodedChars(UUID.randomUUID().toString());
    }
    return hasher.hash();
  }
}

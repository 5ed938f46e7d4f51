package io.lockstep.controller.security.files;

import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A value parsed from files, and reloaded when their text changes. If the files are invalid the
 * last good value stays, since a certificate and its key are seldom replaced at the same instant.
 * One thread refreshes the value, and any thread may read it.
 */
public final class ReloadingFile<T> {
  private static final Logger LOG = LoggerFactory.getLogger(ReloadingFile.class);

  public interface Parser<T> {
    /** The texts are in the order of the files. */
    T parse(List<String> texts) throws BadInput;
  }

  private final List<Path> files;
  private final Parser<T> parser;
  private volatile T value;
  private List<String> texts;
  private String lastError = "";

  public ReloadingFile(List<Path> files, Parser<T> parser) throws BadInput {
    this.files = List.copyOf(files);
    this.parser = parser;
    texts = read(files);
    value = parser.parse(texts);
  }

  public T get() {
    return value;
  }

  public synchronized void refresh() {
    try {
      List<String> now = read(files);
      if (!now.equals(texts)) {
        value = parser.parse(now);
        texts = now;
        LOG.info("Reloaded {}", files);
      }
      lastError = "";
    } catch (BadInput bad) {
      String reason = String.join("; ", bad.reasons());
      if (!reason.equals(lastError)) {
        LOG.error("What was read before stays in force: {}", reason);
      }
      lastError = reason;
    }
  }

  private static List<String> read(List<Path> files) throws BadInput {
    List<String> texts = new ArrayList<>();
    for (Path file : files) {
      texts.add(TextFiles.read(file));
    }
    return texts;
  }
}

package io.lockstep.cli.files;

import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import java.util.ArrayList;
import java.util.List;

/** Collects a file's errors, so that one run reports them all. */
public final class FileErrors {
  public interface Step {
    void run() throws FileError;
  }

  private final String file;
  private final List<String> found = new ArrayList<>();

  public FileErrors(String file) {
    this.file = file;
  }

  public void check(Step step) {
    try {
      step.run();
    } catch (FileError error) {
      if (found.size() < Limits.ERRORS) {
        found.add(error.in(file));
      }
    }
  }

  public void throwIfAny() throws BadInput {
    if (!found.isEmpty()) {
      throw new BadInput(BadInput.Kind.INVALID, found.stream().distinct().toList());
    }
  }
}

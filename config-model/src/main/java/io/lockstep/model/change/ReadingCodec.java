package io.lockstep.model.change;

import io.lockstep.api.log.StoredReading;
import io.lockstep.model.change.Reading.Cause;
import io.lockstep.model.change.Reading.Gap;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.List;

/** Serializes and deserializes a {@link Reading}, to send it between nodes. */
public final class ReadingCodec {
  private ReadingCodec() {}

  public static StoredReading write(Reading reading) {
    StoredReading.Builder stored =
        StoredReading.newBuilder()
            .setValueOperations(OperationWriter.write(new Config(reading.root(), PathSet.EMPTY)))
            .setPaths(OperationWriter.writePaths(reading.paths().paths()))
            .setGapPaths(
                OperationWriter.writePaths(reading.gaps().stream().map(Gap::path).toList()));
    for (Gap gap : reading.gaps()) {
      stored
          .addGapsBuilder()
          .setCause(StoredReading.Cause.valueOf(gap.cause().name()))
          .setReason(gap.reason())
          .setContent(gap.content() == null ? "" : gap.content().text());
    }
    return stored.build();
  }

  public static Reading read(StoredReading stored, List<String> skipped) {
    List<Gap> gaps = new ArrayList<>();
    for (Path path : OperationReader.readPaths(stored.getGapPaths())) {
      StoredReading.Gap gap = stored.getGaps(gaps.size());
      Value.Json content = gap.getContent().isEmpty() ? null : new Value.Json(gap.getContent());
      gaps.add(new Gap(path, Cause.valueOf(gap.getCause().name()), gap.getReason(), content));
    }
    return new Reading(
        OperationReader.readConfig(stored.getValueOperations()).root(),
        PathSet.of(OperationReader.readPaths(stored.getPaths())),
        gaps,
        skipped);
  }
}

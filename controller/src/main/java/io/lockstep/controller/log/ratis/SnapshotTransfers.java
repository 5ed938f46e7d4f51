package io.lockstep.controller.log.ratis;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.util.FileUtils;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;

/**
 * How the leader sends its snapshot to a node that is too far behind. Ratis's defaults send 128 MiB
 * at once, and start again unless all of it arrives within 24 seconds.
 */
final class SnapshotTransfers {
  /** A transfer fails if a chunk has no answer for this long. */
  static final Duration TIMEOUT = Duration.ofSeconds(32);

  /**
   * During a transfer the answers to chunks are the only heartbeats, so even a slow link must carry
   * a chunk within an election timeout.
   */
  private static final SizeInBytes CHUNK = SizeInBytes.valueOf("64KB");

  private static final int CHUNKS_IN_FLIGHT = 32;

  private SnapshotTransfers() {}

  static void configure(RaftProperties properties) {
    RaftServerConfigKeys.Log.Appender.setSnapshotChunkSizeMax(properties, CHUNK);
    GrpcConfigKeys.Server.setInstallSnapshotRequestElementLimit(properties, CHUNKS_IN_FLIGHT);
    // Ratis multiplies this timeout by the number of chunks in flight.
    GrpcConfigKeys.Server.setInstallSnapshotRequestTimeout(
        properties,
        TimeDuration.valueOf(TIMEOUT.toMillis() / CHUNKS_IN_FLIGHT, TimeUnit.MILLISECONDS));
  }

  /** Deletes what interrupted transfers left in a group's folder, which Ratis would keep. */
  static void deleteUnfinished(Path storage) throws IOException {
    File received = storage.resolve("tmp").toFile();
    if (received.exists()) {
      FileUtils.deleteFully(received);
    }
  }
}

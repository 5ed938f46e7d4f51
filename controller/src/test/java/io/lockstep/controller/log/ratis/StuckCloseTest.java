package io.lockstep.controller.log.ratis;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.ByteString;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.log.LogCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
class StuckCloseTest {
  @Test
  void aLogWhoseThreadIsStuckClosesAndCanBeOpenedAgain(@TempDir Path folder) throws IOException {
    CountDownLatch stuck = new CountDownLatch(1);
    CountDownLatch released = new CountDownLatch(1);
    try (LogCluster logs = new LogCluster(new RatisEngine(), folder, 1).startAll()) {
      logs.append("first", 0);
      logs.machine("n1")
          .beforeReplay(
              () -> {
                stuck.countDown();
                Uninterruptibles.awaitUninterruptibly(released);
              });
      logs.log("n1").append(ByteString.copyFromUtf8("second"));
      assertThat(Uninterruptibles.awaitUninterruptibly(stuck, LocalCluster.PATIENCE)).isTrue();

      logs.stop("n1");

      logs.startAll().awaitAll(List.of("first", "second"));
    } finally {
      released.countDown();
    }
  }
}

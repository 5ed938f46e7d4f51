package io.lockstep.controller.log.ratis;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.log.ChecksummedFile;
import io.lockstep.controller.log.LogCluster;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.util.CodeInjectionForTesting;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** When the first elections are contested, a founder can hold a first entry that no other has. */
@Tag("integration")
class FirstEntryTest {
  private static final int HEADER_BYTES = 8;
  private static final String ON_APPEND = "RaftServerImpl.appendEntries";

  @Test
  void aFounderGivesUpAFirstEntryThatWasNeverCommitted(@TempDir Path folder) throws IOException {
    try (LogCluster logs = new LogCluster(new RatisEngine(), folder, 3).startAll()) {
      logs.append("first", 0);
      logs.awaitAll(List.of("first"));
      String loser = logs.others(logs.leader()).get(0);
      logs.stop(loser);
      long term = keepOnlyTheFirstEntryInALaterTerm(logs.folder(loser));
      while (logs.log(logs.leader()).leadingTerm() <= term) {
        String leader = logs.leader();
        logs.stop(leader);
        logs.start(leader, "");
      }
      logs.append("second", 0);

      CountDownLatch heartbeats = slowDown(loser);
      logs.start(loser, "");

      logs.awaitAll(List.of("first", "second"));
      assertThat(heartbeats.getCount()).isZero();
    } finally {
      CodeInjectionForTesting.remove(ON_APPEND);
    }
  }

  /**
   * The node sits on its first entries for a few heartbeats, as the other follower counts them.
   * Those sent to it meanwhile name no previous entry.
   */
  private static CountDownLatch slowDown(String node) {
    CountDownLatch heartbeats = new CountDownLatch(3);
    AtomicBoolean sitting = new AtomicBoolean();
    CodeInjectionForTesting.put(
        ON_APPEND,
        (receiver, sender, arguments) -> {
          var request = (AppendEntriesRequestProto) arguments[arguments.length - 1];
          if (MemberIdentity.nodeOf(receiver.toString()).equals(node)) {
            if (request.getEntriesCount() > 0 && !sitting.getAndSet(true)) {
              return Uninterruptibles.awaitUninterruptibly(heartbeats, LocalCluster.PATIENCE);
            }
          } else if (sitting.get()) {
            heartbeats.countDown();
          }
          return false;
        });
    return heartbeats;
  }

  private static long keepOnlyTheFirstEntryInALaterTerm(Path node) throws IOException {
    List<Path> segments;
    try (Stream<Path> files = Files.walk(node)) {
      segments = files.filter(LogSegment::isSegmentFile).sorted().toList();
    }
    byte[] old = Files.readAllBytes(segments.get(0));
    LogEntryProto first =
        LogEntryProto.parseDelimitedFrom(new ByteArrayInputStream(old, HEADER_BYTES, old.length));
    assertThat(first.getIndex()).isZero();
    long term = first.getTerm() + 1;
    ByteArrayOutputStream segment = new ByteArrayOutputStream();
    segment.write(old, 0, HEADER_BYTES);
    first.toBuilder().setTerm(term).build().writeDelimitedTo(segment);
    CRC32C checksum = new CRC32C();
    checksum.update(segment.toByteArray(), HEADER_BYTES, segment.size() - HEADER_BYTES);
    segment.write(ByteBuffer.allocate(Integer.BYTES).putInt((int) checksum.getValue()).array());
    for (Path file : segments) {
      Files.delete(file);
    }
    Files.write(segments.get(0).resolveSibling("log_inprogress_0"), segment.toByteArray());
    Path papers = node.resolve("member.properties");
    SortedMap<String, String> values = new TreeMap<>(ChecksummedFile.read(papers));
    values.put("reached", "-1");
    ChecksummedFile.write(papers, values);
    return term;
  }
}

package io.lockstep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.HostAndPort;
import io.lockstep.controller.log.LogCluster;
import io.lockstep.controller.log.ratis.RatisEngine;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.util.CodeInjectionForTesting;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The only follower's connection breaks while it writes the log's last entry. */
@EnabledOnOs(value = OS.LINUX, disabledReason = "the proxy needs more loopback addresses than one")
@Tag("integration")
@Tag("long")
class LostAcknowledgementTest {
  private static final String ON_APPEND = "RaftServerImpl.appendEntries";
  private static final String PROXY = "127.0.1.1";

  @Test
  void theEntryIsCommittedThoughNoOtherFollowsIt(@TempDir Path folder) throws IOException {
    try (Link link = new Link();
        LogCluster logs = new LogCluster(new RatisEngine(), folder, 1).startAll()) {
      SortedMap<String, String> members = logs.join("n2");
      int port = HostAndPort.fromString(members.get("n2")).getPort();
      link.carry(PROXY, port);
      members.put("n2", PROXY + ":" + port);
      logs.changeMembers(members);
      AtomicBoolean broken = new AtomicBoolean();
      CodeInjectionForTesting.put(
          ON_APPEND,
          (receiver, sender, arguments) -> {
            var request = (AppendEntriesRequestProto) arguments[arguments.length - 1];
            if (request.getEntriesCount() > 0 && !broken.getAndSet(true)) {
              link.cut(Link.Cut.RESET);
              link.heal();
            }
            return false;
          });

      logs.append("last", 0);

      assertThat(broken).isTrue();
      logs.awaitAll(List.of("last"));
    } finally {
      CodeInjectionForTesting.remove(ON_APPEND);
    }
  }
}

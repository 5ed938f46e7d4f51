package io.lockstep.atomix;

import io.atomix.cluster.MemberId;
import io.atomix.protocols.raft.RaftError;
import io.atomix.protocols.raft.ReadConsistency;
import io.atomix.protocols.raft.cluster.RaftMember;
import io.atomix.protocols.raft.cluster.impl.DefaultRaftMember;
import io.atomix.protocols.raft.protocol.AppendRequest;
import io.atomix.protocols.raft.protocol.AppendResponse;
import io.atomix.protocols.raft.protocol.ConfigureRequest;
import io.atomix.protocols.raft.protocol.ConfigureResponse;
import io.atomix.protocols.raft.protocol.InstallRequest;
import io.atomix.protocols.raft.protocol.InstallResponse;
import io.atomix.protocols.raft.protocol.PollRequest;
import io.atomix.protocols.raft.protocol.PollResponse;
import io.atomix.protocols.raft.protocol.RaftResponse;
import io.atomix.protocols.raft.protocol.VoteRequest;
import io.atomix.protocols.raft.protocol.VoteResponse;
import io.atomix.protocols.raft.storage.log.entry.InitializeEntry;
import io.atomix.protocols.raft.storage.log.entry.OpenSessionEntry;
import io.atomix.protocols.raft.storage.system.Configuration;
import io.atomix.utils.serializer.Namespace;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;

/**
 * The only classes that Kryo may read or write. Atomix's own list reads private fields of the JDK,
 * which would need {@code --add-opens}.
 */
final class KryoCodec {
  /** A class's position is its number on disks and on the wire, so add only at the end. */
  static final Namespace KRYO =
      Namespace.builder()
          .setClassLoader(KryoCodec.class.getClassLoader())
          .register(byte[].class, ArrayList.class, HashSet.class, Instant.class)
          .register(Collections.emptyList().getClass())
          .register(InitializeEntry.class, OpenSessionEntry.class, ReadConsistency.class)
          .register(
              Configuration.class, DefaultRaftMember.class, RaftMember.Type.class, MemberId.class)
          .register(RaftResponse.Status.class, RaftError.class, RaftError.Type.class)
          .register(AppendRequest.class, AppendResponse.class)
          .register(ConfigureRequest.class, ConfigureResponse.class)
          .register(InstallRequest.class, InstallResponse.class)
          .register(PollRequest.class, PollResponse.class)
          .register(VoteRequest.class, VoteResponse.class)
          .register(ElectionRequest.class)
          .build("lockstep");

  private KryoCodec() {}
}

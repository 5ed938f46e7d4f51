package io.lockstep.controller.log.ratis;

import com.google.protobuf.ByteString;
import io.lockstep.controller.log.ChecksummedFile;
import io.lockstep.controller.log.LogFailure;
import io.lockstep.controller.log.LogStateMachine;
import io.lockstep.controller.log.SnapshotSchedule;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.ratis.io.MD5Hash;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RoleInfoProto;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.SnapshotManagementRequest;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.storage.FileInfo;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.StateMachineStorage;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.statemachine.impl.SimpleStateMachineStorage;
import org.apache.ratis.statemachine.impl.SingleFileSnapshotInfo;
import org.apache.ratis.util.LifeCycle;
import org.apache.ratis.util.MD5FileUtil;
import org.jspecify.annotations.Nullable;

/**
 * Adapts a {@link LogStateMachine} to Ratis. Ratis takes snapshots on the replay thread, which
 * would stall the cluster. So this class writes each snapshot on another thread, and then asks
 * Ratis only to adopt the file.
 */
final class RatisStateMachine extends BaseStateMachine {

  private static final Duration ADOPTION_TIMEOUT = Duration.ofMinutes(1);
  private static final CompletableFuture<Message> DONE =
      CompletableFuture.completedFuture(Message.EMPTY);

  private record Written(TermIndex at, MD5Hash digest) {}

  private final LogStateMachine machine;
  private final SnapshotSchedule schedule;
  private final PromptAppenders appenders;
  private final Consumer<Throwable> onFailure;
  private final SimpleStateMachineStorage storage = new SimpleStateMachineStorage();
  private final ExecutorService writer =
      Executors.newSingleThreadExecutor(task -> new Thread(task, "lockstep-snapshot"));
  private final AtomicReference<@Nullable Written> written = new AtomicReference<>();
  private volatile boolean writing;
  private volatile boolean stopping;
  private volatile long snapshotBytes;
  private volatile Path temporaryFile = Path.of("");

  RatisStateMachine(
      LogStateMachine machine,
      int snapshotEvery,
      PromptAppenders appenders,
      Consumer<Throwable> onFailure) {
    this.appenders = appenders;
    this.machine = machine;
    this.schedule = new SnapshotSchedule(snapshotEvery);
    this.onFailure = onFailure;
  }

  @Override
  public void initialize(RaftServer server, RaftGroupId group, RaftStorage files)
      throws IOException {
    getLifeCycle()
        .startAndTransition(
            () -> {
              super.initialize(server, group, files);
              storage.init(files);
              // Outside the snapshots' folder, which Ratis replaces when the leader sends one.
              temporaryFile = files.getStorageDir().getRoot().toPath().resolve("snapshot.draft");
              Files.deleteIfExists(temporaryFile);
              load();
            },
            IOException.class);
  }

  @Override
  public void pause() {
    if (getLifeCycleState() == LifeCycle.State.RUNNING) {
      getLifeCycle().transition(LifeCycle.State.PAUSING);
      getLifeCycle().transition(LifeCycle.State.PAUSED);
    }
  }

  /** Called by Ratis after the leader has sent a snapshot. */
  @Override
  public void reinitialize() throws IOException {
    try {
      getLifeCycle().startAndTransition(this::load, IOException.class);
    } catch (IOException | RuntimeException e) {
      fail(e);
      throw e;
    }
  }

  private void load() throws IOException {
    SingleFileSnapshotInfo latest = storage.loadLatestSnapshot();
    if (latest == null) {
      return;
    }
    Path file = latest.getFile().getPath();
    // Ratis does not sync a snapshot from the leader, and yet purges the log that it covers.
    try (FileChannel received = FileChannel.open(file)) {
      received.force(true);
    }
    ChecksummedFile.syncDirectoryEntry(file);
    try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      machine.restore(in);
    } catch (LogFailure explained) {
      throw explained;
    } catch (IOException e) {
      throw LogFailure.damage(file, "cannot be read (" + e.getMessage() + ")");
    }
    snapshotBytes = Files.size(file);
    setLastAppliedTermIndex(latest.getTermIndex());
  }

  @Override
  public StateMachineStorage getStateMachineStorage() {
    return storage;
  }

  @Override
  public CompletableFuture<Message> applyTransaction(TransactionContext context) {
    LogEntryProto entry = context.getLogEntry();
    ByteBuffer bytes = entry.getStateMachineLogEntry().getLogData().asReadOnlyByteBuffer();
    schedule.countAppend(bytes.remaining());
    try {
      machine.replay(ByteString.copyFrom(bytes));
    } catch (RuntimeException | Error e) {
      // Thrown, not returned: Ratis would go on to the next entry after a failed future.
      fail(e);
      throw e;
    }
    TermIndex at = TermIndex.valueOf(entry);
    updateLastAppliedTermIndex(at);
    if (!writing && !stopping && isSnapshotDue()) {
      machine.capture().ifPresent(snapshot -> startWriting(snapshot, at));
    }
    return DONE;
  }

  /**
   * A snapshot purges the log. On a slow link, a follower that is catching up would then need the
   * new snapshot as soon as it had received the old one, and so on forever.
   */
  private boolean isSnapshotDue() {
    return schedule.isDue(snapshotBytes)
        && (!appenders.isAnyCatchingUp() || schedule.isOverdue(snapshotBytes));
  }

  private void startWriting(LogStateMachine.Snapshot snapshot, TermIndex at) {
    writing = true;
    schedule.reset();
    writer.execute(
        () -> {
          try {
            write(snapshot, at);
            offerToRatis();
          } catch (IOException | RuntimeException e) {
            fail(e);
          } finally {
            writing = false;
          }
        });
  }

  /**
   * Asks Ratis to adopt the written snapshot. Ratis refuses while this node is being added or is
   * receiving a snapshot, which is harmless: a later snapshot is offered again.
   */
  private void offerToRatis() {
    RaftServer server = getServer().join();
    try {
      server.snapshotManagement(
          SnapshotManagementRequest.newCreate(
              ClientId.randomId(),
              server.getId(),
              getGroupId(),
              0,
              ADOPTION_TIMEOUT.toMillis(),
              1));
    } catch (IOException e) {
      LOG.debug("A snapshot was not adopted", e);
    }
  }

  private void write(LogStateMachine.Snapshot snapshot, TermIndex at) throws IOException {
    written.set(null);
    try (FileOutputStream file = new FileOutputStream(temporaryFile.toFile())) {
      BufferedOutputStream out = new BufferedOutputStream(file, 1 << 16);
      snapshot.writeTo(out);
      out.flush();
      file.getFD().sync();
    }
    snapshotBytes = Files.size(temporaryFile);
    written.set(new Written(at, SnapshotDigest.of(temporaryFile)));
  }

  @Override
  public long takeSnapshot() throws IOException {
    Written ready = written.getAndSet(null);
    SingleFileSnapshotInfo latest = storage.getLatestSnapshot();
    if (ready == null || (latest != null && latest.getIndex() >= ready.at.getIndex())) {
      return RaftLog.INVALID_LOG_INDEX;
    }
    File file = storage.getSnapshotFile(ready.at.getTerm(), ready.at.getIndex());
    try {
      Files.move(temporaryFile, file.toPath(), StandardCopyOption.ATOMIC_MOVE);
      MD5FileUtil.saveMD5File(file, ready.digest);
      // The log is purged next, so the snapshot's name must be on the disk first.
      ChecksummedFile.syncDirectoryEntry(file.toPath());
    } catch (IOException e) {
      fail(e);
      throw e;
    }
    storage.updateLatestSnapshot(
        new SingleFileSnapshotInfo(new FileInfo(file.toPath(), ready.digest), ready.at));
    return ready.at.getIndex();
  }

  @Override
  public void notifyLogFailed(Throwable cause, @Nullable LogEntryProto entry) {
    fail(cause);
  }

  @Override
  public void notifyServerShutdown(RoleInfoProto role, boolean wholeServer) {
    // Ratis shuts down a single group only when the other members have removed this node.
    if (!wholeServer) {
      fail(BootstrapDecision.removed());
    }
  }

  void expectShutdown() {
    stopping = true;
  }

  @Override
  public void close() {
    writer.shutdownNow();
  }

  void fail(Throwable cause) {
    if (!stopping) {
      stopping = true;
      onFailure.accept(cause);
    }
  }
}

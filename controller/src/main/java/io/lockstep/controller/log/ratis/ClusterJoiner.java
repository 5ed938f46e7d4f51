package io.lockstep.controller.log.ratis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lockstep.api.log.Greeting;
import io.lockstep.controller.log.ChecksummedFile;
import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.log.LogFailure;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.GroupManagementRequest;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings a node into its cluster, as a founder or by invitation, and then keeps checking that it is
 * still a member and that its folder is the latest. It runs its own thread, and is thread-safe.
 */
final class ClusterJoiner implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterJoiner.class);
  private static final Duration POLL_WHILE_JOINING = Duration.ofMillis(200);
  private static final Duration POLL_WHILE_MEMBER = Duration.ofSeconds(1);
  private static final Duration GREETING_TIMEOUT = Duration.ofSeconds(2);
  private static final Duration INVITATION_TIMEOUT = Duration.ofSeconds(15);

  private final LogEngine.Settings settings;
  private final MemberIdentity identity;
  private final HandshakeTransport handshakes;
  private final ProgressExchange progress;
  private final Consumer<Throwable> onFailure;
  private final CountDownLatch closed = new CountDownLatch(1);
  private final CompletableFuture<RaftServer> server = new CompletableFuture<>();
  private volatile RaftServer.@Nullable Division division;

  // What this node last logged that it waits for. Owned by the joiner's thread.
  private String awaited = "";

  ClusterJoiner(
      LogEngine.Settings settings,
      MemberIdentity identity,
      Parameters parameters,
      PromptAppenders appenders,
      Consumer<Throwable> onFailure)
      throws IOException {
    this.progress = new ProgressExchange(settings, identity, appenders, this::division);
    this.settings = settings;
    this.identity = identity;
    this.handshakes = new HandshakeTransport(parameters);
    this.onFailure = onFailure;
    HandshakeTransport.serve(parameters, this::answer, progress.guard());
  }

  /**
   * Checks the folder before Ratis starts. Returns the node's group, or null if it is in no
   * cluster.
   */
  @Nullable RaftGroup prepare() throws IOException {
    if (identity.cluster().isEmpty()) {
      if (settings.founders().size() != 1) {
        return null;
      }
      foundCluster(new TreeSet<>(Set.of(identity.member())));
    }
    SortedMap<String, String> members = progress.recover();
    greetAll(settings.founders().size() > 1 ? settings.founders() : members).requireMembership();
    return group();
  }

  void start(RaftServer started) throws IOException {
    if (!identity.cluster().isEmpty()) {
      attachGroup(started);
    }
    server.complete(started);
    Thread watch = new Thread(this::watch, "lockstep-admission");
    watch.setDaemon(true);
    watch.start();
  }

  /** Null while this node is in no cluster. */
  RaftServer.@Nullable Division division() {
    return division;
  }

  /** Invites a waiting node to replicate this cluster's log. Returns the node's member id. */
  CompletableFuture<String> invite(String node, String address) {
    return handshakes
        .send(address, self().toBuilder().setInvites(node).build(), INVITATION_TIMEOUT)
        .thenCompose(
            answer -> {
              String objection = objection(node, answer.orElse(null));
              return objection.isEmpty()
                  ? CompletableFuture.completedFuture(answer.orElseThrow().getMember())
                  : CompletableFuture.failedFuture(
                      new LogFailure(
                          "%s at %s; start node %s there, on an empty folder and with --join"
                              .formatted(objection, address, node)));
            });
  }

  /** Nothing is written after this returns. */
  @Override
  public synchronized void close() {
    try {
      progress.close();
    } catch (IOException e) {
      LOG.debug("How far the log has come could not be noted", e);
    }
    closed.countDown();
    handshakes.close();
  }

  private String objection(String node, @Nullable Greeting answer) {
    if (answer == null) {
      return "no log answers";
    }
    if (!MemberIdentity.nodeOf(answer.getMember()).equals(node)) {
      return "node " + MemberIdentity.nodeOf(answer.getMember()) + " answers";
    }
    return answer.getCluster().equals(identity.cluster())
        ? ""
        : "a node of another cluster answers";
  }

  private Greeting answer(Greeting theirs) {
    try {
      progress.hear(theirs);
      if (theirs.getInvites().equals(settings.node()) && settings.origin().isEmpty()) {
        enter(UUID.fromString(theirs.getCluster()).toString(), new TreeMap<>());
      }
    } catch (IOException e) {
      onFailure.accept(e);
    }
    return self();
  }

  private Greeting self() {
    Greeting.Builder self =
        Greeting.newBuilder()
            .setMember(identity.member())
            .setCluster(identity.cluster())
            .addAllFounders(identity.founders().keySet())
            .addAllExpected(settings.founders().keySet())
            .putAllProgress(progress.tell())
            .setOrigin(settings.origin());
    RaftServer.Division hosted = division;
    if (hosted != null) {
      RaftConfiguration members = hosted.getRaftConf();
      self.setMembersIndex(members.getLogEntryIndex());
      members.getAllPeers().forEach(peer -> self.addMembers(peer.getId().toString()));
    }
    return self.build();
  }

  private void watch() {
    try {
      do {
        RaftServer.Division hosted = division;
        if (hosted == null) {
          tryToFoundCluster();
        } else {
          checkMembership(hosted);
        }
      } while (!closed.await(
          (division == null ? POLL_WHILE_JOINING : POLL_WHILE_MEMBER).toMillis(),
          TimeUnit.MILLISECONDS));
    } catch (IOException | InterruptedException | RuntimeException e) {
      onFailure.accept(e);
    }
  }

  private void tryToFoundCluster() throws IOException {
    BootstrapDecision decision = greetAll(settings.founders());
    SortedSet<String> founders = decision.founders();
    if (!founders.isEmpty()) {
      foundCluster(founders);
      return;
    }
    String now =
        settings.founders().isEmpty() || decision.seesRunningCluster()
            ? "to be added: lockstep cluster add " + settings.node() + " " + settings.address()
            : "for all of " + settings.founders().keySet() + ", to found a cluster with them";
    if (!now.equals(awaited)) {
      awaited = now;
      LOG.info("This node waits {}", now);
    }
  }

  private void checkMembership(RaftServer.Division hosted) throws IOException {
    progress.record();
    SortedMap<String, String> others = new TreeMap<>();
    for (RaftPeer peer : hosted.getRaftConf().getAllPeers()) {
      others.put(MemberIdentity.nodeOf(peer.getId().toString()), peer.getAddress());
    }
    boolean over = hosted.getInfo().getLifeCycleState().isClosingOrClosed();
    // A member that has moved is at the address in --peers.
    others.replaceAll((node, address) -> settings.founders().getOrDefault(node, address));
    // These greetings are not awaited, so that a silent node does not delay the next round.
    greet(others)
        .values()
        .forEach(call -> call.thenAccept(answer -> answer.ifPresent(this::hearOrFail)));
    if (over || hosted.getInfo().getLeaderId() == null || others.size() == 1) {
      greetAll(settings.founders().size() > 1 ? settings.founders() : others).requireMembership();
    }
    if (over) {
      throw new IOException(
          "the log has shut down; start the node again, with LOCKSTEP_LIBRARY_LOG_LEVEL=WARN to see why if it recurs");
    }
  }

  private void hearOrFail(Greeting theirs) {
    try {
      progress.hear(theirs);
    } catch (IOException e) {
      onFailure.accept(e);
    }
  }

  private BootstrapDecision greetAll(SortedMap<String, String> nodes) throws IOException {
    Greeting self = self();
    Map<String, CompletableFuture<Optional<Greeting>>> calls = greet(nodes);
    SortedMap<String, Greeting> answers = new TreeMap<>();
    calls.forEach((node, call) -> call.join().ifPresent(answer -> answers.put(node, answer)));
    for (Greeting answer : answers.values()) {
      progress.hear(answer);
    }
    return new BootstrapDecision(self, calls.size(), answers);
  }

  private Map<String, CompletableFuture<Optional<Greeting>>> greet(Map<String, String> nodes) {
    Greeting self = self();
    Map<String, CompletableFuture<Optional<Greeting>>> calls = new TreeMap<>();
    nodes.forEach(
        (node, address) -> {
          if (!node.equals(settings.node())) {
            calls.put(node, handshakes.send(address, self, GREETING_TIMEOUT));
          }
        });
    return calls;
  }

  /**
   * The cluster's id is a hash of the founders' member ids, so all founders agree without a vote.
   */
  private void foundCluster(SortedSet<String> members) throws IOException {
    SortedMap<String, String> founders = new TreeMap<>();
    for (String member : members) {
      founders.put(member, settings.founders().getOrDefault(MemberIdentity.nodeOf(member), ""));
    }
    String cluster = UUID.nameUUIDFromBytes(String.join(",", members).getBytes(UTF_8)).toString();
    if (server.isDone()) {
      enter(cluster, founders);
    } else {
      identity.enter(cluster, founders);
    }
  }

  private void enter(String cluster, SortedMap<String, String> founders) throws IOException {
    RaftServer running = server.join();
    synchronized (this) {
      if (identity.cluster().isEmpty() && closed.getCount() > 0) {
        identity.enter(cluster, founders);
        running.groupManagement(
            GroupManagementRequest.newAdd(ClientId.randomId(), running.getId(), 0, group(), true));
        attachGroup(running);
      }
    }
  }

  private void attachGroup(RaftServer running) throws IOException {
    ChecksummedFile.syncDirectoryEntry(identity.storage());
    identity.recordReached(-1);
    division = running.getDivision(identity.group());
  }

  /** Ratis keeps the first address that it hears for a member, so --peers can move a founder. */
  private RaftGroup group() {
    SortedMap<String, String> founders = identity.founders();
    founders.replaceAll(
        (member, address) ->
            settings.founders().getOrDefault(MemberIdentity.nodeOf(member), address));
    return RaftGroup.valueOf(identity.group(), RatisLog.peers(founders));
  }
}

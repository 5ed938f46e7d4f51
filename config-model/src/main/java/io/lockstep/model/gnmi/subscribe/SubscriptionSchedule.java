package io.lockstep.model.gnmi.subscribe;

import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.Subscription;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.api.gnmi.SubscriptionList.Mode;
import io.lockstep.api.gnmi.SubscriptionMode;
import io.lockstep.model.BadInput;
import io.lockstep.model.gnmi.RequestRules;
import io.lockstep.model.gnmi.get.NotificationBatch;
import io.lockstep.model.gnmi.get.ReadScope;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Decides what to send next for one subscription list. First comes a round of all values, ending in
 * a sync response. Each poll repeats the round, and a stream then sends whichever paths are due.
 * Used only by the subscriber's send task.
 */
final class SubscriptionSchedule {
  private static final SubscribeResponse SYNC =
      SubscribeResponse.newBuilder().setSyncResponse(true).build();

  private final Subscriber subscriber;
  private final SubscriptionServer.Source source;
  private final SubscribeRequest request;
  private final SubscriptionList list;
  private final List<SubscribedPath> subscribedPaths = new ArrayList<>();
  private final DeviceRelays relays;
  private final List<Runnable> stops = new ArrayList<>();

  private final Queue<SubscribedPath> round = new ArrayDeque<>();
  private boolean inRound = true;
  private @Nullable NotificationBatch batch;

  /** Filled by any thread. It holds each path at most once. */
  private final Queue<SubscribedPath> due = new ConcurrentLinkedQueue<>();

  SubscriptionSchedule(
      Subscriber subscriber, SubscriptionServer.Source source, SubscribeRequest request) {
    this.subscriber = subscriber;
    this.source = source;
    this.request = request;
    list = request.getSubscribe();
    relays = new DeviceRelays(subscriber, list.getMode());
  }

  void begin() throws BadInput {
    RequestRules.checkRead(list.getEncoding(), list.getSubscriptionCount());
    if (list.getSubscriptionCount() == 0 || list.getMode() == Mode.UNRECOGNIZED) {
      throw new BadInput("a subscription list needs a path, and the mode STREAM, ONCE or POLL");
    }
    ReadScope scope = ReadScope.of(request.getExtensionList(), list.getUseModelsList());
    SubscriptionServer.Relay relay = source.relay();
    Map<String, List<Subscription>> relayed = new LinkedHashMap<>();
    for (Subscription subscription : list.getSubscriptionList()) {
      SubscribedPath path = new SubscribedPath(source, list, subscription, scope);
      if (relay != null && path.isState()) {
        relayed.computeIfAbsent(path.target(), target -> new ArrayList<>()).add(subscription);
      } else {
        subscribedPaths.add(path);
        if (list.getMode() == Mode.STREAM) {
          trigger(path, subscription);
        }
      }
    }
    if (relay != null) {
      relayed.forEach((target, paths) -> relays.open(relay, target, request, paths));
    }
    for (SubscribedPath path : subscribedPaths) {
      if (list.getUpdatesOnly()) {
        path.skip();
      } else {
        round.add(path);
      }
    }
  }

  private void trigger(SubscribedPath path, Subscription how) throws BadInput {
    SubscriptionMode mode = how.getMode();
    if (mode == SubscriptionMode.UNRECOGNIZED) {
      throw new BadInput("gNMI has no subscription mode " + how.getModeValue());
    }
    if (mode == SubscriptionMode.TARGET_DEFINED && how.getSampleInterval() != 0) {
      throw new BadInput("a sample interval needs the mode SAMPLE, not TARGET_DEFINED");
    }
    boolean resendsAll = mode == SubscriptionMode.SAMPLE && !how.getSuppressRedundant();
    if (mode == SubscriptionMode.SAMPLE) {
      every(interval("sample", how.getSampleInterval()), path, resendsAll);
    } else {
      stops.add(source.watch(path.target(), () -> markDue(path, false)));
    }
    if (how.getHeartbeatInterval() != 0 && !resendsAll) {
      every(interval("heartbeat", how.getHeartbeatInterval()), path, true);
    }
  }

  private static Duration interval(String name, long unsignedNanos) throws BadInput {
    Duration interval = Duration.ofNanos(unsignedNanos < 0 ? Long.MAX_VALUE : unsignedNanos);
    if (interval.compareTo(SubscriptionServer.MIN_INTERVAL) >= 0) {
      return interval;
    }
    if (interval.isZero()) {
      return SubscriptionServer.MIN_INTERVAL;
    }
    throw new BadInput(
        "a %s interval of %d nanoseconds is below the limit of %d ms"
            .formatted(name, unsignedNanos, SubscriptionServer.MIN_INTERVAL.toMillis()));
  }

  private void every(Duration interval, SubscribedPath path, boolean everything) {
    Future<?> timer = subscriber.every(interval, () -> markDue(path, everything));
    stops.add(() -> timer.cancel(false));
  }

  private void markDue(SubscribedPath path, boolean everything) {
    if (path.markDue(everything)) {
      due.add(path);
      subscriber.wake();
    }
  }

  void poll() throws BadInput {
    if (list.getMode() != Mode.POLL) {
      throw new BadInput("a poll needs a subscription in POLL mode");
    }
    inRound = true;
    round.addAll(subscribedPaths);
    relays.poll();
  }

  /** Null if nothing is to be sent now. */
  @Nullable SubscribeResponse next() throws BadInput {
    while (true) {
      Notification notification = batch == null ? null : batch.next();
      if (notification != null) {
        return SubscribeResponse.newBuilder().setUpdate(notification).build();
      }
      batch = null;
      if (inRound && round.isEmpty() && relays.areSynchronized()) {
        inRound = false;
        return SYNC;
      }
      SubscribeResponse relayed = relays.take();
      if (relayed != null && relayed.hasUpdate()) {
        return relayed;
      }
      if (relayed == null) {
        SubscribedPath path = inRound ? round.poll() : due.poll();
        if (path == null) {
          return null;
        }
        batch = inRound ? path.everything() : path.takeDue();
      }
    }
  }

  boolean isSynchronized() {
    return !inRound;
  }

  /** Whether no round can follow. A stream goes on after its client has stopped sending. */
  boolean isOver(boolean requestsEnded) {
    return list.getMode() == Mode.ONCE || (list.getMode() == Mode.POLL && requestsEnded);
  }

  void stop() {
    stops.forEach(Runnable::run);
    relays.cancel();
  }
}

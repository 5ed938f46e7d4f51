package io.lockstep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.Isolation;
import io.lockstep.api.v1.TargetEdits;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.cli.client.CallFailed;
import io.lockstep.cli.client.Client;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;

/** Writers that try until they have an answer, and a strong reader at each node. */
final class Clients implements AutoCloseable {
  static final String REGISTER = "/system/motd";
  static final int SLOTS = 200;

  private static final int WRITERS = 6;
  private static final int MOST_TARGETS = 3;
  private static final int LONGEST_REST_MILLIS = Integer.getInteger("faults.rest", 200);
  private static final Duration WRITE_TIMEOUT = Duration.ofSeconds(4);

  /** Long enough for a node that was paused to answer what it was asked meanwhile. */
  private static final Duration READ_TIMEOUT = Duration.ofSeconds(15);

  private final List<DeviceRecorder> devices;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Future<?>> running = new ArrayList<>();
  private final CountDownLatch stop = new CountDownLatch(1);
  private final Queue<History.Write> writes = new ConcurrentLinkedQueue<>();
  private final Queue<History.Read> reads = new ConcurrentLinkedQueue<>();
  private final AtomicInteger numbers = new AtomicInteger();

  private interface Turn {
    void take(Client client, Random random) throws InterruptedException;
  }

  Clients(List<String> addresses, List<DeviceRecorder> devices, Random seeds) throws IOException {
    this.devices = devices;
    for (int writer = 0; writer < WRITERS; writer++) {
      List<String> order = new ArrayList<>(addresses);
      Collections.rotate(order, writer);
      repeat(Nodes.client(order, WRITE_TIMEOUT), seeds, this::write);
    }
    for (String address : addresses) {
      repeat(Nodes.client(List.of(address), READ_TIMEOUT), seeds, this::read);
    }
    running.add(
        threads.submit(
            () -> {
              while (!stop.await(50, TimeUnit.MILLISECONDS)) {
                devices.forEach(DeviceRecorder::catchUp);
              }
              return null;
            }));
  }

  static String slot(int number) {
    return "/interfaces/interface[name=slot" + number + "]";
  }

  /** How many writes have been answered. Fails if a client has failed. */
  int acknowledged() throws InterruptedException, ExecutionException {
    for (Future<?> client : running) {
      if (client.isDone()) {
        client.get();
      }
    }
    return writes.size();
  }

  /** Lets each writer get its last answer, so that no outcome is unknown. */
  History finish() throws InterruptedException, ExecutionException, TimeoutException {
    stop.countDown();
    for (Future<?> client : running) {
      client.get(Nodes.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }
    return new History(List.copyOf(writes), List.copyOf(reads));
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }

  private void repeat(Client client, Random seeds, Turn turn) {
    Random random = new Random(seeds.nextLong());
    running.add(
        threads.submit(
            () -> {
              try (client) {
                while (!stop.await(random.nextInt(LONGEST_REST_MILLIS), TimeUnit.MILLISECONDS)) {
                  turn.take(client, random);
                }
              }
              return null;
            }));
  }

  private void write(Client client, Random random) throws InterruptedException {
    int number = numbers.incrementAndGet();
    List<String> all = new ArrayList<>(devices.stream().map(device -> device.target).toList());
    Collections.shuffle(all, random);
    List<String> targets = List.copyOf(all.subList(0, 1 + random.nextInt(MOST_TARGETS)));
    int slot = random.nextInt(SLOTS);
    boolean deletes = random.nextInt(4) == 0;
    String mark = History.markOf(number);
    ChangeRequest request =
        ChangeRequest.newBuilder()
            .addChanges(
                TargetEdits.newBuilder()
                    .addAllTargets(targets)
                    .addEdits(Edit.newBuilder().setPath(REGISTER).setText(mark))
                    .addEdits(
                        deletes
                            ? Edit.newBuilder().setVerb(Edit.Verb.DELETE).setPath(slot(slot))
                            : Edit.newBuilder()
                                .setPath(slot(slot) + "/description")
                                .setText("by " + number)))
            .setOptions(
                TransactionOptions.newBuilder()
                    .setComment(mark)
                    .setWait(
                        random.nextInt(3) == 0
                            ? TransactionOptions.Wait.APPLIED
                            : TransactionOptions.Wait.COMMITTED)
                    .setIsolation(
                        random.nextInt(8) == 0 ? Isolation.SERIALIZABLE : Isolation.READ_COMMITTED))
            .build();
    long start = System.nanoTime();
    long index = untilCommitted(client, request, mark);
    writes.add(new History.Write(number, targets, slot, deletes, start, System.nanoTime(), index));
  }

  private static long untilCommitted(Client client, ChangeRequest request, String key)
      throws InterruptedException {
    while (true) {
      try {
        Transaction made = client.write(TransactionServiceGrpc.getChangeMethod(), request, key);
        assertThat(made.getStatus()).as("%s", made).isNotEqualTo(TransactionStatus.ABORTED);
        if (made.getStatus() == TransactionStatus.COMMITTED
            || made.getStatus() == TransactionStatus.APPLIED) {
          return made.getIndex();
        }
      } catch (CallFailed failure) {
        if (failure.kind() == CallFailed.Kind.REFUSED
            && failure.code() != Status.Code.RESOURCE_EXHAUSTED) {
          throw failure;
        }
      }
    }
  }

  private void read(Client client, Random random) throws InterruptedException {
    String target = devices.get(random.nextInt(devices.size())).target;
    GetRequest request =
        GetRequest.newBuilder()
            .setPrefix(Path.newBuilder().setTarget(target))
            .addPath(
                Path.newBuilder()
                    .addElem(PathElem.newBuilder().setName("system"))
                    .addElem(PathElem.newBuilder().setName("motd")))
            .setEncoding(Encoding.JSON_IETF)
            .build();
    long start = System.nanoTime();
    String mark = "";
    try {
      GetResponse answer = client.read(gNMIGrpc.getGetMethod(), request);
      mark =
          answer
              .getNotification(0)
              .getUpdate(0)
              .getVal()
              .getJsonIetfVal()
              .toStringUtf8()
              .replace("\"", "");
    } catch (CallFailed failure) {
      if (failure.kind() != CallFailed.Kind.REFUSED) {
        return;
      }
      assertThat(failure.code()).as(failure.reason()).isEqualTo(Status.Code.NOT_FOUND);
    }
    reads.add(new History.Read(target, mark, start, System.nanoTime()));
  }
}

package io.lockstep.cli.cluster;

import io.lockstep.api.v1.AcknowledgeRequest;
import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.EventServiceGrpc;
import io.lockstep.api.v1.ReadEventsRequest;
import io.lockstep.api.v1.RemoveConsumerRequest;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.client.ResumableStream;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.WholeNumber;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "events",
    description = {
      "Print the cluster's events in order, one a line.",
      "A consumer's position moves only past events that were printed, so after a crash it may see one again and never misses one."
    },
    footer = {"Example:", "  lockstep events --consumer audit --follow --format json"})
public final class EventsCommand extends ClientCommand {
  /** Each acknowledgement costs a log entry, so events that arrive together share one. */
  private static final int MAX_UNACKNOWLEDGED = 1000;

  private static final Duration ACKNOWLEDGE_AFTER_IDLE = Duration.ofMillis(100);

  @Option(
      names = "--from",
      paramLabel = "SEQUENCE",
      converter = WholeNumber.class,
      description = "The first event (default: the oldest that is kept).")
  @Nullable Long from;

  @Option(
      names = "--consumer",
      paramLabel = "NAME",
      description = "Go on where this consumer stopped, and move its position.")
  @Nullable String consumer;

  @Option(
      names = {"-f", "--follow"},
      description = "Wait for more, until Ctrl-C.")
  boolean follow;

  @Option(
      names = {"-n", "--limit"},
      paramLabel = "N",
      converter = WholeNumber.class,
      description = "Stop after this many.")
  long limit = Long.MAX_VALUE;

  @Option(
      names = "--remove-consumer",
      paramLabel = "NAME",
      description = "Forget a consumer's position, and print nothing.")
  @Nullable String removed;

  private long printed;
  private int unacknowledged;

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    if (Stream.of(from, consumer, removed).filter(Objects::nonNull).count() > 1) {
      throw CommandFailure.usage("give only one of --from, --consumer and --remove-consumer");
    }
    if (removed != null) {
      client.write(
          EventServiceGrpc.getRemoveConsumerMethod(),
          RemoveConsumerRequest.newBuilder().setConsumer(removed).build());
      return ExitCode.DONE;
    }
    boolean json = printsJson();
    try (ResumableStream<Event> stream =
        client.stream(EventServiceGrpc.getReadEventsMethod(), this::request)) {
      for (long count = 0; count < limit; count++) {
        Event event = next(client, stream);
        if (event == null) {
          break;
        }
        if (json) {
          EventOutput.json(event).printOnOneLine(terminal());
        } else {
          terminal().print(EventOutput.line(event));
        }
        printed = event.getSequence();
        if (++unacknowledged >= MAX_UNACKNOWLEDGED) {
          acknowledge(client);
        }
      }
    }
    acknowledge(client);
    return ExitCode.DONE;
  }

  private ReadEventsRequest request() {
    ReadEventsRequest.Builder request = ReadEventsRequest.newBuilder().setFollow(follow);
    if (printed != 0) {
      request.setFrom(printed + 1);
    } else if (consumer != null) {
      request.setConsumer(consumer);
    } else if (from != null) {
      request.setFrom(from);
    }
    return request.build();
  }

  private @Nullable Event next(Client client, ResumableStream<Event> stream)
      throws InterruptedException {
    try {
      return stream.next(ACKNOWLEDGE_AFTER_IDLE);
    } catch (TimeoutException e) {
      acknowledge(client);
      return stream.next();
    }
  }

  /** Needs no idempotency key, since a position only moves forward. */
  private void acknowledge(Client client) throws InterruptedException {
    if (consumer != null && unacknowledged > 0) {
      client.read(
          EventServiceGrpc.getAcknowledgeMethod(),
          AcknowledgeRequest.newBuilder().setConsumer(consumer).setSequence(printed).build());
    }
    unacknowledged = 0;
  }
}

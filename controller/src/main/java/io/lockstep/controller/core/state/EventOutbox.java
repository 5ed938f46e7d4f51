package io.lockstep.controller.core.state;

import com.google.protobuf.Timestamp;
import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.model.tree.SortedTree;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * The retained events, with sequence numbers from {@code first} (inclusive) to {@code next}
 * (exclusive). Each transaction makes four events, so to save memory events are stored in blocks,
 * and transaction events as plain numbers instead of messages.
 */
public record EventOutbox(long first, long next, SortedTree<Long, List<Item>> blocks) {
  private static final int BLOCK = 32;

  /** A stored event. Its sequence number follows from its position. */
  public sealed interface Item {
    long time();
  }

  record StatusItem(long time, long transaction, TransactionStatus status) implements Item {}

  record OtherItem(long time, Event event) implements Item {}

  static EventOutbox startingAt(long first) {
    return new EventOutbox(first, first, SortedTree.empty());
  }

  public Event get(long sequence) {
    long number = sequence / BLOCK;
    List<Item> block = blocks.require(number);
    long end = Math.min(next, (number + 1) * BLOCK);
    Item item = block.get(block.size() - (int) (end - sequence));
    Event.Builder event =
        item instanceof StatusItem changed
            ? Event.newBuilder()
                .setTransaction(
                    Event.TransactionChanged.newBuilder()
                        .setIndex(changed.transaction)
                        .setStatus(changed.status))
            : ((OtherItem) item).event.toBuilder();
    return event.setSequence(sequence).setTime(timestamp(item.time())).build();
  }

  static Timestamp timestamp(long millis) {
    return Timestamp.newBuilder()
        .setSeconds(millis / 1000)
        .setNanos((int) (millis % 1000) * 1_000_000)
        .build();
  }

  EventOutbox with(long time, long transaction, TransactionStatus status) {
    return with(new StatusItem(time, transaction, status));
  }

  EventOutbox with(long time, Event event) {
    return event.hasTransaction()
        ? with(time, event.getTransaction().getIndex(), event.getTransaction().getStatus())
        : with(new OtherItem(time, event.toBuilder().clearSequence().clearTime().build()));
  }

  private EventOutbox with(Item item) {
    List<Item> block = Objects.requireNonNullElse(blocks.get(next / BLOCK), List.of());
    Item[] longer = block.toArray(new Item[block.size() + 1]);
    longer[block.size()] = item;
    return new EventOutbox(first, next + 1, blocks.put(next / BLOCK, Arrays.asList(longer)));
  }

  EventOutbox from(long sequence) {
    SortedTree<Long, List<Item>> kept = blocks;
    for (long number = first / BLOCK; number < sequence / BLOCK; number++) {
      kept = kept.remove(number);
    }
    return new EventOutbox(Math.max(first, sequence), next, kept);
  }
}

package io.lockstep.controller.gate;

import io.lockstep.model.Limits;

/**
 * How much a node takes on at once. What does not fit is refused at the door, so these bounds are
 * also those of the workers' queue.
 *
 * @param calls writes in flight, and apart from them reads, so that neither starves the other
 * @param streams open subscriptions, watches and feeds
 * @param writeBytes of large writes in flight, as they came over the wire
 * @param readBytes of large reads in flight, and of large answers that clients have yet to take
 */
public record Capacity(int calls, int streams, long writeBytes, long readBytes) {
  /** One request of a call that changes nothing. */
  public static final int READ_REQUEST_BYTES = 4 << 20;

  /** Fields of one request. Each takes a few bytes on the wire, and tens of bytes once parsed. */
  public static final int REQUEST_FIELDS = 6_000_000;

  /** Calls that need no credentials, which are health checks. */
  public static final int OPEN_CALLS = 256;

  /** What one node may send another: a transaction as the log spells it, and its envelope. */
  public static final int PEER_MESSAGE_BYTES = 2 * Limits.SET_BYTES + (2 << 20);

  /** A request or an answer up to this size is bounded well enough by the number of calls. */
  static final int SMALL_BYTES = 16 << 10;

  /** A write takes about ten times its size while it is parsed, validated and replicated. */
  public static final Capacity DEFAULT =
      new Capacity(
          4_096,
          4_096,
          Math.max(Limits.SET_BYTES, Runtime.getRuntime().maxMemory() / 16),
          Math.max(2L * Limits.SET_BYTES, Runtime.getRuntime().maxMemory() / 8));

  public Capacity with(int newCalls, int newStreams) {
    return new Capacity(newCalls, newStreams, writeBytes, readBytes);
  }
}

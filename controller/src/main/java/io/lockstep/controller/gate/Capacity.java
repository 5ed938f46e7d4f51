package io.lockstep.controller.gate;

import io.lockstep.model.Limits;

/**
 * The limits on a node's concurrent work. Calls beyond them are refused on arrival, so these limits
 * also bound the workers' queue. Users share each by the rule of {@code UserShare}.
 *
 * @param calls the limit on writes in flight, and separately on reads, so that neither starves the
 *     other
 * @param streams the limit on open subscriptions, watches and event feeds
 * @param writeBytes the limit on the wire size of large writes in flight
 * @param readBytes the limit on the size of large reads in flight, plus large responses that
 *     clients have not yet received
 */
public record Capacity(int calls, int streams, long writeBytes, long readBytes) {
  /** The largest request of a call that changes nothing. */
  public static final int READ_REQUEST_BYTES = 4 << 20;

  /** The most fields in one request. Each takes a few bytes on the wire, and tens once parsed. */
  public static final int REQUEST_FIELDS = 6_000_000;

  /** The most concurrent calls without credentials, which are health checks. */
  public static final int OPEN_CALLS = 256;

  /** The largest message between nodes: a transaction in the log's encoding, plus its envelope. */
  public static final int PEER_MESSAGE_BYTES = 2 * Limits.SET_BYTES + (2 << 20);

  /**
   * Requests and responses up to this size are not counted: the limit on calls bounds their memory.
   */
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

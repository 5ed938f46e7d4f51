package io.lockstep.model.gnmi;

import io.grpc.Status;
import io.lockstep.model.BadInput;
import java.util.ArrayList;
import java.util.List;

/** The gRPC statuses that gNMI prescribes for bad input. */
public final class GnmiStatuses {
  /** A description is sent in a trailer, and clients drop a call whose trailers exceed 8 KiB. */
  public static final int MAX_DESCRIPTION_BYTES = 4_000;

  private static final String CUT = " ... ";
  private static final int ROOM_FOR_COUNT = 40;

  private GnmiStatuses() {}

  /** One line for each reason that fits, and a count of the rest. */
  public static Status of(BadInput bad) {
    Status status =
        switch (bad.kind()) {
          case INVALID -> Status.INVALID_ARGUMENT;
          case UNKNOWN_PATH -> Status.NOT_FOUND;
          case UNSUPPORTED -> Status.UNIMPLEMENTED;
        };
    int room = MAX_DESCRIPTION_BYTES - ROOM_FOR_COUNT;
    List<String> lines = new ArrayList<>();
    for (String reason : bad.reasons()) {
      String line = bounded(reason, MAX_DESCRIPTION_BYTES / 2);
      room -= line.codePoints().map(GnmiStatuses::cost).sum() + cost('\n');
      if (room < 0) {
        lines.add("and " + (bad.reasons().size() - lines.size()) + " more");
        break;
      }
      lines.add(line);
    }
    return status.withDescription(String.join("\n", lines));
  }

  /** Shortens a text so that it fits in a status's description. */
  public static String bounded(String text) {
    return bounded(text, MAX_DESCRIPTION_BYTES);
  }

  /** Cuts out the middle, since a reason begins with its place and ends with its rule. */
  private static String bounded(String text, int bytes) {
    if (text.length() <= bytes && text.codePoints().map(GnmiStatuses::cost).sum() <= bytes) {
      return text;
    }
    int half = (bytes - CUT.length()) / 2;
    int head = 0;
    for (int used = cost(text.codePointAt(0)); used <= half; used += cost(text.codePointAt(head))) {
      head = text.offsetByCodePoints(head, 1);
    }
    int tail = text.length();
    for (int used = cost(text.codePointBefore(tail));
        used <= half;
        used += cost(text.codePointBefore(tail))) {
      tail = text.offsetByCodePoints(tail, -1);
    }
    return text.substring(0, head) + CUT + text.substring(tail);
  }

  /**
   * The bytes that a character takes: gRPC percent-encodes each UTF-8 byte that is not plain ASCII.
   */
  private static int cost(int point) {
    if (point >= ' ' && point < '~' && point != '%') {
      return 1;
    }
    return 3 * (point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4);
  }
}

package io.lockstep.controller.northbound.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Message;
import io.lockstep.api.log.Command;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.concurrent.atomic.AtomicLong;

/** Gives each write the key under which it counts once: its client's, or one of this node's. */
final class IdempotencyKeyFactory {
  /** Half of a SHA-256, since hundreds of thousands are kept. */
  private static final int HASH_BYTES = 16;

  private final String prefix;
  private final AtomicLong count = new AtomicLong();

  IdempotencyKeyFactory(long incarnation) {
    this.prefix = Long.toUnsignedString(incarnation, Character.MAX_RADIX) + ".";
  }

  /**
   * @param options how long the client waits is no part of what it asks for
   */
  Command.Idempotency keyFor(CallContext call, Message request, TransactionOptions options)
      throws BadInput {
    String key = call.idempotencyKey();
    if (key == null) {
      return Command.Idempotency.newBuilder()
          .setKey(prefix + Long.toString(count.incrementAndGet(), Character.MAX_RADIX))
          .setInternal(true)
          .build();
    }
    // Each user has keys of their own, so that nobody can fetch another's answer or block a key.
    byte[] name = Hashing.sha256().hashString(call.user() + "\n" + key, UTF_8).asBytes();
    byte[] fingerprint =
        Hashing.sha256()
            .newHasher()
            .putString(request.getDescriptorForType().getFullName(), UTF_8)
            .putBytes(canonical(request))
            .putBytes(canonical(options.toBuilder().clearWait().build()))
            .hash()
            .asBytes();
    return Command.Idempotency.newBuilder()
        .setKey(
            Base64.getEncoder().withoutPadding().encodeToString(Arrays.copyOf(name, HASH_BYTES)))
        .setFingerprint(ByteString.copyFrom(fingerprint, 0, HASH_BYTES))
        .build();
  }

  /** With maps in the order of their keys, since a client may send them in any. */
  private static byte[] canonical(Message message) {
    byte[] bytes = new byte[message.getSerializedSize()];
    CodedOutputStream out = CodedOutputStream.newInstance(bytes);
    out.useDeterministicSerialization();
    try {
      message.writeTo(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes;
  }
}

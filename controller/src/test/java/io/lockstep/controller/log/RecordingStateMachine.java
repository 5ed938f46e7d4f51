package io.lockstep.controller.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;

/** A state machine that records the first word of each append. */
public final class RecordingStateMachine implements LogStateMachine {
  /** Replaying this word fails. */
  static final String POISON = "poison";

  /** No snapshot can be taken straight after this word. */
  static final String PART = "part";

  /** Pads a snapshot, so that an engine must send it in many chunks. */
  private final int paddingBytes;

  private final List<String> words = new CopyOnWriteArrayList<>();
  private volatile int restored;
  private volatile Runnable beforeReplay = () -> {};

  /** Runs {@code step} on the log's thread before each later append. */
  public void beforeReplay(Runnable step) {
    beforeReplay = step;
  }

  public RecordingStateMachine(int paddingBytes) {
    this.paddingBytes = paddingBytes;
  }

  public List<String> words() {
    return List.copyOf(words);
  }

  /** How many of the words came from a snapshot. */
  public int restored() {
    return restored;
  }

  @Override
  public void replay(ByteString bytes) {
    beforeReplay.run();
    String word = bytes.toStringUtf8().strip();
    if (word.equals(POISON)) {
      throw new IllegalStateException(POISON);
    }
    words.add(word);
  }

  @Override
  public Optional<Snapshot> capture() {
    List<String> now = words();
    return now.get(now.size() - 1).equals(PART)
        ? Optional.empty()
        : Optional.of(
            out -> out.write((" ".repeat(paddingBytes) + String.join(",", now)).getBytes(UTF_8)));
  }

  @Override
  public void restore(InputStream snapshot) throws IOException {
    List<String> read =
        List.of(new String(snapshot.readAllBytes(), UTF_8).substring(paddingBytes).split(","));
    words.clear();
    words.addAll(read);
    restored = read.size();
  }
}

package io.lockstep.controller.log;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;

/** The state machine that a log replays into. The engine calls it from one thread at a time. */
public interface LogStateMachine {
  /** An immutable view of the state, which can be written while replay continues. */
  interface Snapshot {
    void writeTo(OutputStream out) throws IOException;
  }

  /** Applies the next append. If this throws, the engine must stop replaying. */
  void replay(ByteString bytes);

  /** The state after the appends so far, or empty in the middle of an entry of several frames. */
  Optional<Snapshot> capture();

  void restore(InputStream snapshot) throws IOException;
}

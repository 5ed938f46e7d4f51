package io.lockstep.controller.log;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;

/** What a log feeds. The engine calls it from one thread at a time. */
public interface LogStateMachine {
  /** A state that later replay leaves alone, so that it can be written at leisure. */
  interface Snapshot {
    void writeTo(OutputStream out) throws IOException;
  }

  /** Takes the next append. If it throws, the engine must replay nothing more. */
  void replay(ByteString bytes);

  /** The state after the appends so far; nothing in the middle of an entry that takes several. */
  Optional<Snapshot> capture();

  void restore(InputStream snapshot) throws IOException;
}

package io.lockstep.model;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.BytesValue;
import io.lockstep.model.change.ChunkedSerializer;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PiecesTest {
  /** The field's tag and length take four bytes. */
  @ParameterizedTest
  @ValueSource(
      ints = {
        0,
        ChunkedSerializer.BYTES - 4,
        ChunkedSerializer.BYTES - 3,
        2 * ChunkedSerializer.BYTES - 4,
        2_000_000
      })
  void theyAreSmallAndAddUpToTheMessage(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    BytesValue message = BytesValue.of(ByteString.copyFrom(bytes));

    assertThat(ChunkedSerializer.of(message))
        .isNotEmpty()
        .allMatch(piece -> piece.size() <= ChunkedSerializer.BYTES);
    assertThat(ChunkedSerializer.joined(message).toByteArray()).isEqualTo(message.toByteArray());
  }
}

package io.lockstep.model.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import java.nio.charset.Charset;
import java.nio.file.Paths;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFilesTest {
  private static final String CLEAN = "{\"motd\":\n\"Café – 5 €\"}\n";

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void unicodeWithAndWithoutAMark(String charset) throws BadInput {
    assertThat(TextFiles.decode(CLEAN.getBytes(Charset.forName(charset)))).isEqualTo(CLEAN);
    assertThat(
            TextFiles.decode(
                ("\uFEFF" + CLEAN.replace("\n", "\r\n")).getBytes(Charset.forName(charset))))
        .isEqualTo(CLEAN);
  }

  @Test
  void theWindowsCodePageAndOldLineEnds() throws BadInput {
    assertThat(
            TextFiles.decode(CLEAN.replace('\n', '\r').getBytes(Charset.forName("windows-1252"))))
        .isEqualTo(CLEAN);
    assertThat(TextFiles.decode(new byte[0])).isEmpty();
  }

  @Test
  void whatIsNoTextIsRefused() {
    assertThatThrownBy(() -> TextFiles.decode(new byte[] {-1, -2, 'a'}))
        .hasMessageContaining("damaged");
    assertThatThrownBy(() -> TextFiles.decode("PK\3\4\0 and more of a zip".getBytes(UTF_8)))
        .hasMessage("not a text file");
    assertThatThrownBy(() -> TextFiles.decode(new byte[Limits.SET_BYTES + 1]))
        .hasMessageContaining("64 MiB");
    assertThatThrownBy(() -> TextFiles.read(Paths.get("no-such.json")))
        .hasMessage("no-such.json: no such file");
  }
}

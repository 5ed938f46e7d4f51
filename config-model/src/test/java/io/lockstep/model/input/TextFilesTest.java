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
import org.junit.jupiter.params.provider.CsvSource;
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

  @ParameterizedTest
  @CsvSource({"windows-1251, Москва", "GBK, 北京", "windows-31j, ポート", "x-windows-949, 서울"})
  void anotherCodePageIsNeverGuessed(String name, String word) throws BadInput {
    Charset codePage = Charset.forName(name);
    byte[] bytes = ("a\r\n" + word).getBytes(codePage);
    assertThatThrownBy(() -> TextFiles.decode(bytes))
        .hasMessageStartingWith("line 2 ")
        .hasMessageEndingWith("--encoding");
    assertThat(TextFiles.decode(bytes, codePage)).isEqualTo("a\n" + word);
    assertThat(TextFiles.decode(word.getBytes(UTF_8), codePage)).isEqualTo(word);
  }

  @Test
  void oneStrayByteDoesNotGarbleTheRest() throws BadInput {
    byte[] bytes = "Zürich ?".getBytes(UTF_8);
    bytes[bytes.length - 1] = (byte) 0xe9;
    assertThatThrownBy(() -> TextFiles.decode(bytes)).hasMessageContaining("looks like UTF-8");
    String western = "„Größe“ «\u00a0été\u00a0» SÃO JOÃO ação Þórður Århus 20\u00a0°C";
    assertThat(TextFiles.decode(western.getBytes(Charset.forName("windows-1252"))))
        .isEqualTo(western);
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

package io.lockstep.model.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads text files in the encodings that people save them in, and normalizes their line ends. */
public final class TextFiles {
  private static final Charset UTF_32LE = Charset.forName("UTF-32LE");
  private static final Charset UTF_32BE = Charset.forName("UTF-32BE");
  private static final int SAMPLE_BYTES = 512;

  private TextFiles() {}

  public static String read(Path file) throws BadInput {
    return read(file, null);
  }

  /** Like {@link #decode(byte[], Charset)}; an error names the file. */
  public static String read(Path file, @Nullable Charset codePage) throws BadInput {
    try (InputStream in = Files.newInputStream(file)) {
      return decode(in.readNBytes(Limits.SET_BYTES + 1), codePage);
    } catch (BadInput bad) {
      throw bad.in(file.toString());
    } catch (NoSuchFileException e) {
      throw new BadInput(file + ": no such file");
    } catch (AccessDeniedException e) {
      throw new BadInput(file + ": permission denied");
    } catch (IOException e) {
      throw new BadInput(file + ": cannot be read: " + e.getMessage());
    }
  }

  public static String decode(byte[] bytes) throws BadInput {
    return decode(bytes, null);
  }

  /**
   * Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and otherwise a code page.
   * The result has no byte-order mark, and its lines end in a line feed.
   *
   * @param codePage null for windows-1252, which is then used only if the text looks Western
   */
  public static String decode(byte[] bytes, @Nullable Charset codePage) throws BadInput {
    if (bytes.length > Limits.SET_BYTES) {
      throw new BadInput(Limits.overBytes(Limits.SET_BYTES, "in a file"));
    }
    Charset charset = unicodeForm(bytes);
    String text;
    try {
      text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException e) {
      if (!charset.equals(UTF_8) || startsWith(bytes, 0xEF, 0xBB, 0xBF)) {
        throw new BadInput("begins as " + charset + " text, but is damaged");
      }
      text = CodePages.decode(bytes, codePage);
    }
    if (text.indexOf('\0') >= 0) {
      throw new BadInput("not a text file");
    }
    return text.substring(text.startsWith("\uFEFF") ? 1 : 0)
        .replace("\r\n", "\n")
        .replace('\r', '\n');
  }

  private static Charset unicodeForm(byte[] bytes) {
    if (startsWith(bytes, 0xFF, 0xFE)) {
      return startsWith(bytes, 0xFF, 0xFE, 0, 0) ? UTF_32LE : StandardCharsets.UTF_16LE;
    }
    if (startsWith(bytes, 0xFE, 0xFF)) {
      return StandardCharsets.UTF_16BE;
    }
    // Without a mark, the zero bytes in ASCII characters reveal UTF-16 and UTF-32.
    int[] zeros = new int[4];
    for (int i = 0; i < Math.min(bytes.length, SAMPLE_BYTES); i++) {
      zeros[i % 4] += bytes[i] == 0 ? 1 : 0;
    }
    int even = zeros[0] + zeros[2];
    int odd = zeros[1] + zeros[3];
    int most = Math.min(bytes.length, SAMPLE_BYTES) / 4;
    if (zeros[1] * 2 > most && zeros[2] * 2 > most) {
      return zeros[0] > zeros[3] ? UTF_32BE : UTF_32LE;
    }
    if (Math.max(even, odd) > most) {
      return even > odd ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
    }
    return UTF_8;
  }

  private static boolean startsWith(byte[] bytes, int... mark) {
    return bytes.length >= mark.length
        && IntStream.range(0, mark.length).allMatch(i -> bytes[i] == (byte) mark[i]);
  }
}

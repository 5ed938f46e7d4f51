package io.lockstep.model.input;

import io.lockstep.model.BadInput;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Decodes text that is not Unicode. Fails if guessing the code page could put garbage on a device.
 */
final class CodePages {
  private static final Charset WESTERN = Charset.forName("windows-1252");

  /**
   * Matches non-Western text: Western words have isolated accents, not long runs of non-ASCII
   * bytes.
   */
  private static final Pattern OTHER_SCRIPT =
      Pattern.compile("[^\\x00-\\x7f\\xa0]{4}|[\\x81\\x83\\x8d\\x8f\\x90\\x9d]");

  /**
   * Matches the UTF-8 bytes of accents, Cyrillic and punctuation, which no Western word contains.
   */
  private static final Pattern SOME_UTF_8 =
      Pattern.compile("[\\xc2-\\xc5\\xd0\\xd1][\\x80-\\xbf]|[\\xe2-\\xe7][\\x80-\\xbf]{2}");

  private CodePages() {}

  static String decode(byte[] bytes, @Nullable Charset given) throws BadInput {
    if (given != null) {
      try {
        return given.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
      } catch (CharacterCodingException e) {
        throw new BadInput("is neither Unicode nor " + given + " text");
      }
    }
    String raw = new String(bytes, StandardCharsets.ISO_8859_1);
    refuse(raw, OTHER_SCRIPT, "is neither UTF-8 nor Western text");
    refuse(raw, SOME_UTF_8, "looks like UTF-8, which other bytes in the file are not");
    return new String(bytes, WESTERN);
  }

  private static void refuse(String raw, Pattern sign, String finding) throws BadInput {
    Matcher found = sign.matcher(raw);
    if (found.find()) {
      throw new BadInput(
          "line %d %s; save the file as UTF-8, or name its code page with --encoding"
              .formatted(raw.substring(0, found.end()).lines().count(), finding));
    }
  }
}

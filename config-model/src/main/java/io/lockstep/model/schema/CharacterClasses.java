package io.lockstep.model.schema;

import java.util.BitSet;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The classes of characters that patterns can name. Each lookup gives null for an unknown name. */
final class CharacterClasses {
  private static final String NAME_START = "\\p{L}\\p{Nl}_:";

  private static final Map<Character, IntPredicate> SHORTHANDS =
      Map.of(
          'd', javaClass("\\p{Nd}"),
          's', javaClass("[ \\t\\n\\r]"),
          // Device models count on the underscore, which XSD leaves out and other tools let in.
          'w', javaClass("[^\\p{P}\\p{Z}\\p{C}]|_"),
          'i', javaClass("[" + NAME_START + "]"),
          'c', javaClass("[" + NAME_START + "\\p{Nd}\\p{M}\\u00B7.-]"));

  private static final Map<String, IntPredicate> CATEGORIES =
      properties(
          "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po Z Zs Zl Zp S Sm Sc Sk So C Cc Cf Co Cn",
          name -> name);

  private static final Map<String, IntPredicate> POSIX =
      properties(
          "Alnum Alpha Blank Cntrl Digit Graph Lower Print Punct Space Upper XDigit",
          name -> name.toLowerCase(Locale.ROOT));

  private CharacterClasses() {}

  /** As in {@code \d}. */
  static @Nullable IntPredicate shorthand(char letter) {
    return SHORTHANDS.get(letter);
  }

  /** As in {@code \p{Lu}} or {@code \p{IsGreek}}. */
  static @Nullable IntPredicate unicode(String name) {
    if (!name.startsWith("Is")) {
      return CATEGORIES.get(name);
    }
    try {
      Character.UnicodeBlock block = Character.UnicodeBlock.forName(name.substring(2));
      return c -> block.equals(Character.UnicodeBlock.of(c));
    } catch (IllegalArgumentException unknown) {
      return null;
    }
  }

  /** As in {@code [:alpha:]}. */
  static @Nullable IntPredicate posix(String name) {
    return POSIX.get(name);
  }

  /** The same test, with its answers for ASCII worked out beforehand. */
  static IntPredicate tabled(IntPredicate test) {
    BitSet ascii = new BitSet();
    IntStream.range(0, 128).filter(test).forEach(ascii::set);
    return c -> c < 128 ? ascii.get(c) : test.test(c);
  }

  private static Map<String, IntPredicate> properties(String names, UnaryOperator<String> key) {
    return Stream.of(names.split(" "))
        .collect(Collectors.toUnmodifiableMap(key, name -> javaClass("\\p{" + name + "}")));
  }

  private static IntPredicate javaClass(String oneCharacter) {
    Pattern pattern = Pattern.compile(oneCharacter);
    return tabled(c -> pattern.matcher(Character.toString(c)).matches());
  }
}

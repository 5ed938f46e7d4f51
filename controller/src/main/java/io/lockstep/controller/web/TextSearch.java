package io.lockstep.controller.web;

import io.lockstep.model.RequestWork;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A case-insensitive search, which matches if each word occurs in at least one of the texts. */
record TextSearch(List<String> words) {
  static final int MAX_WORDS = 8;

  static TextSearch of(WebRequest request) {
    return new TextSearch(
        Arrays.stream(request.parameter("search").toLowerCase(Locale.ROOT).split("\\s+"))
            .filter(word -> !word.isEmpty())
            .limit(MAX_WORDS)
            .toList());
  }

  boolean finds(String text) {
    return finds(() -> Stream.of(text));
  }

  boolean finds(Supplier<Stream<String>> texts) {
    return words.stream().allMatch(word -> texts.get().anyMatch(text -> contains(text, word)));
  }

  private static boolean contains(String text, String word) {
    RequestWork.spend(5 + (long) text.length() * (1 + word.length() / 8) / 4);
    return text.toLowerCase(Locale.ROOT).contains(word);
  }
}

package io.lockstep.controller.web;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.model.Budget;
import io.lockstep.model.RequestWork;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TextSearchTest {
  @Test
  void aSearchOfVeryManyTextsEndsAtTheRequestsBudget() {
    TextSearch search = new TextSearch(List.of("a".repeat(500) + "b"));
    String text = "a".repeat(1000);
    RequestWork work = RequestWork.open();
    try (work) {
      assertThatThrownBy(() -> search.finds(() -> Stream.generate(() -> text).limit(10_000)))
          .isInstanceOf(Budget.Spent.class);
    }
  }
}

package io.lockstep.model.xpath;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.model.Lab;
import io.lockstep.model.RequestWork;
import io.lockstep.model.TestModels;
import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node.Branch;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class XPathTest {
  private static final Schema SCHEMA =
      TestModels.module(
          """
          identity animal; identity dog { base animal; }
          container c {
            leaf a { type uint8; }
            leaf absent { type uint8; }
            leaf d { type decimal64 { fraction-digits 2; } default 1.50; }
            leaf pet { type identityref { base animal; } }
            leaf ref { type leafref { path "../row/k"; } }
            list row { key k; ordered-by user; leaf k { type string; } leaf v { type int8; } }
            leaf-list tags { type string; }
          }
          """);

  private static final Branch ROOT =
      Lab.tree(
          SCHEMA,
          "{'c':{'a':8,'pet':'dog','ref':'y','tags':['q','p'],'row':[{'k':'z','v':1},{'k':'y','v':2},{'k':'x','v':-4}]}}");

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          a div 2 * 4 => 16
          a - 2 - 1 => 5
          1 + 2 * 3 mod 4 => 3
          -a - --1 => -9
          -5 mod 2 => -1
          a*2 div.5 => 32
          1 div 0 => Infinity
          0 div 0 => NaN
          -0 => 0
          1 div 8 => 0.125
          1000000 * 1000000 * 1000000 * 1000 => 1000000000000000000000
          d => 1.5
          d = 1.50 => true
          absent = absent => false
          absent != 1 => false
          absent = false() => true
          row/v = 2 and row/v != 2 => true
          row/v > row/v => true
          2 > row/v and not(row/v > 2) => true
          tags != tags => true
          a != a => false
          1 < 2 < 2 => true
          '10' > '9' => true
          '1.0' = 1 and '1.0' != '1' => true
          'x' = true() => true
          true() or false() and false() => true
          row[2]/k => y
          row[last()]/k => x
          row[v > 0][last()]/k => y
          row[k = 'x']/v => -4
          row[k = current()/ref][1]/v => 2
          count(row[k = 'x'][2]) => 0
          count(row[position() = 1][k = 'x']) => 0
          count(row[k = 'x' or k = 'y']) => 2
          count(row[k = ../row/k]) => 3
          count(row[k = /c/row/k]) => 3
          row[3]/preceding-sibling::row[1]/k => y
          (row[3]/preceding-sibling::row)[1]/k => z
          row[1]/following-sibling::row[2]/k => x
          row[2]/v/following::v => -4
          row[2]/v/preceding::v => 1
          (row[3] | row[1] | row[1])/k => z
          count(row/.. | .) => 1
          count(//v) + count(/) + count(/*) => 5
          count(*) => 9
          count(m:*/m:k) => 3
          count(row/v/ancestor::*) => 4
          count(row/v/ancestor-or-self::node()) => 8
          count(descendant::k/self::k/parent::row) => 3
          count(@x | comment() | id('a')) => 0
          a/text() => 8
          row[1] => z1
          tags => p
          sum(row/v) => -1
          concat(local-name(), name(a), namespace-uri()) => cm:aurn:m
          substring('12345', 1.5, 2.6) => 234
          substring('12345', 0, 3) => 12
          string-length(substring('12345', 0 div 0, 3)) => 0
          substring('12345', -42, 1 div 0) => 12345
          substring-before('a/b/c', '/') => a
          substring-after('a/b/c', '/') => b/c
          string-length('é𝄞') => 2
          normalize-space('  a   b ') => a b
          translate('--aaa--', 'abc-', 'ABC') => AAA
          contains('abc', 'bc') and starts-with('abc', '') => true
          concat(floor(-1.5), ceiling(1.2), round(2.5), round(-2.5)) => -223-2
          number(' 12 ') + number(true()) => 13
          concat(number('1e3'), number('+1'), number('')) => NaNNaNNaN
          boolean('') or boolean(0 div 0) or lang('en') => false
          pet = 'p:dog' and pet = 'dog' and pet != 'p:animal' => true
          derived-from(pet, 'p:animal') and derived-from-or-self(pet, 'dog') => true
          derived-from(pet, 'dog') => false
          deref(ref)/../v => 2
          re-match('ab12', '[a-z]+\\d*') and not(re-match('ab12', '[a-z]+')) => true
          re-match('a', concat('(', 'a')) => false
          """)
  void evaluates(String text, String expected) throws TypeMismatch {
    Condition source = new Condition(text, Map.of("", "m", "m", "m", "p", "m"), false, "");
    Document document = new Document(new Expressions(SCHEMA), ROOT, RequestWork.budget());
    DataNode context = document.child(document.root(), SCHEMA.root().child("m", "c"), Key.NONE);
    Expr expr = XPathParser.parse(text, source.prefixes());

    assertThat(
            new Evaluator(document, source, context, "m")
                .string(expr, new Evaluator.Focus(context, 1, 1)))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      textBlock =
          """
          a = => ends early
          a b => malformed at "b"
          $x => malformed
          x:a => unknown prefix "x"
          compare(a, b) => unknown function "compare"
          sideways::a => unknown axis
          count('a') => something other than nodes
          'a' | b => something other than nodes
          not(a, b) => 2 arguments
          re-match(a, '(') => no )
          """)
  void refuses(String text, String reason) {
    assertThatThrownBy(() -> Expressions.checkSyntax(text, Map.of())).hasMessageContaining(reason);
  }

  @Test
  void nestingIsBoundedAndLengthCostsNoStack() throws TypeMismatch {
    assertThatThrownBy(() -> Expressions.checkSyntax("(".repeat(100_000), Map.of()))
        .hasMessageContaining("64 nested brackets");
    evaluates("1" + " + 1".repeat(50_000), "50001");
  }
}

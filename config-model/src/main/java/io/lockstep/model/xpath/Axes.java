package io.lockstep.model.xpath;

import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** The nodes along each axis, in document order. */
final class Axes {
  private Axes() {}

  static List<DataNode> along(Step.Axis axis, DataNode from, Document document) {
    List<DataNode> nodes = new ArrayList<>();
    switch (axis) {
      case SELF -> nodes.add(from);
      case CHILD -> nodes.addAll(children(from, document));
      case PARENT -> Optional.ofNullable(from.parent()).ifPresent(nodes::add);
      case DESCENDANT_OR_SELF -> addSubtree(from, document, nodes);
      case DESCENDANT ->
          children(from, document).forEach(child -> addSubtree(child, document, nodes));
      case ANCESTOR, ANCESTOR_OR_SELF -> {
        int depth = from.schema().depth() + (axis == Step.Axis.ANCESTOR ? 0 : 1);
        IntStream.range(0, depth).mapToObj(from::ancestor).forEach(nodes::add);
      }
      case FOLLOWING_SIBLING -> nodes.addAll(siblings(from, 1, document));
      case PRECEDING_SIBLING -> nodes.addAll(siblings(from, -1, document));
      case FOLLOWING -> {
        for (int depth = from.schema().depth(); depth > 0; depth--) {
          siblings(from.ancestor(depth), 1, document)
              .forEach(each -> addSubtree(each, document, nodes));
        }
      }
      case PRECEDING -> {
        for (int depth = 1; depth <= from.schema().depth(); depth++) {
          siblings(from.ancestor(depth), -1, document)
              .forEach(each -> addSubtree(each, document, nodes));
        }
      }
      case ATTRIBUTE, NAMESPACE -> {}
    }
    return nodes;
  }

  static void checkSize(List<DataNode> nodes) {
    if (nodes.size() > Limits.XPATH_RESULT) {
      throw new Budget.Spent(Limits.XPATH_RESULT, "nodes in an XPath node-set");
    }
  }

  private static List<DataNode> children(DataNode parent, Document document) {
    List<DataNode> all = new ArrayList<>();
    parent.schema().children().forEach(child -> all.addAll(document.children(parent, child)));
    return all;
  }

  private static void addSubtree(DataNode top, Document document, List<DataNode> nodes) {
    nodes.add(top);
    checkSize(nodes);
    children(top, document).forEach(child -> addSubtree(child, document, nodes));
  }

  private static List<DataNode> siblings(DataNode node, int side, Document document) {
    DataNode parent = node.parent();
    return parent == null
        ? List.of()
        : children(parent, document).stream()
            .filter(sibling -> Integer.signum(sibling.compareTo(node)) == side)
            .toList();
  }
}

package io.lockstep.southbound.probe;

import io.grpc.Status;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.change.Reading;
import io.lockstep.model.gnmi.NotificationReader;
import io.lockstep.model.gnmi.WireValues;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.southbound.ProbeSession;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * What one attempt to read a device showed.
 *
 * @param status an answer of which nothing fits the model has the code {@code DATA_LOSS}
 * @param shapes how the values in the answer were written
 */
record Observation(
    ReadAttempt attempt, Grade grade, Status status, Node.Branch values, Set<Shape> shapes) {
  /** From the worst to the best. */
  enum Grade {
    FAILED,
    /** "Nothing is there", which devices also say of a request that they did not understand. */
    ABSENT,
    /** An answer that fits the model, with only state or as an empty tree for the root. */
    UNDERSTOOD,
    CONFIGURATION
  }

  enum Shape {
    SCALAR,
    /** JSON for a node below the root, as gNMI prescribes. */
    JSON,
    /** JSON inside an object that names its node. */
    WRAPPED,
    RESTCONF
  }

  static Observation of(Schema schema, ReadAttempt attempt, ProbeSession.Answer answer) {
    if (!answer.status().isOk()) {
      boolean absent = answer.status().getCode() == Status.Code.NOT_FOUND;
      return without(attempt, absent ? Grade.ABSENT : Grade.FAILED, answer.status());
    }
    Path path = attempt.path();
    Reading reading =
        new NotificationReader(schema, false).read(List.of(path), answer.notifications());
    for (Reading.Gap gap : reading.gaps()) {
      if (gap.cause() == Reading.Cause.UNREAD && gap.path().covers(path)) {
        return without(attempt, Grade.FAILED, Status.DATA_LOSS.withDescription(gap.reason()));
      }
    }
    Set<Shape> shapes = EnumSet.noneOf(Shape.class);
    boolean understood = false;
    for (Notification notification : answer.notifications()) {
      for (Update update : notification.getUpdateList()) {
        TypedValue value = WireValues.in(update);
        String member = WireValues.firstMember(value);
        boolean json = value.hasJsonVal() || value.hasJsonIetfVal();
        if (json && member.isEmpty()) {
          understood |= path.isRoot() && !WireValues.json(value).isEmpty();
        } else if (value.getValueCase() != TypedValue.ValueCase.VALUE_NOT_SET) {
          understood = true;
          addShape(shapes, json, member, lastName(notification, update));
        }
      }
    }
    boolean shown =
        !reading.root().children().isEmpty() && Trees.find(reading.root(), path) != null;
    Grade grade = shown ? Grade.CONFIGURATION : understood ? Grade.UNDERSTOOD : Grade.ABSENT;
    return new Observation(attempt, grade, Status.OK, reading.root(), shapes);
  }

  boolean isBetterThan(Observation other) {
    return grade.compareTo(other.grade) > 0;
  }

  private static void addShape(Set<Shape> shapes, boolean json, String member, String node) {
    if (!json) {
      shapes.add(Shape.SCALAR);
    } else if (member.equals("ietf-restconf:data")) {
      shapes.add(Shape.RESTCONF);
    } else if (!node.isEmpty()) {
      shapes.add(localPart(member).equals(node) ? Shape.WRAPPED : Shape.JSON);
    }
  }

  private static String lastName(Notification notification, Update update) {
    List<PathElem> elements =
        notification.getPrefix().toBuilder().mergeFrom(update.getPath()).getElemList();
    return elements.isEmpty() ? "" : localPart(elements.get(elements.size() - 1).getName());
  }

  private static String localPart(String name) {
    return name.substring(name.indexOf(':') + 1);
  }

  private static Observation without(ReadAttempt attempt, Grade grade, Status status) {
    return new Observation(attempt, grade, status, Node.Branch.EMPTY, Set.of());
  }
}

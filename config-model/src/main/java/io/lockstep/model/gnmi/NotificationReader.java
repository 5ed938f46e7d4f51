package io.lockstep.model.gnmi;

import com.google.protobuf.ByteString;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.Reading.Cause;
import io.lockstep.model.change.Reading.Gap;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Turns a device's responses into readings, whether they hold one JSON value or one update per
 * leaf. It keeps what fits the model, skips state, and reports the rest as gaps. Use one instance
 * for all the calls of one read, since the limits apply to their total. Not thread-safe.
 */
public final class NotificationReader {
  private static final Pattern EMPTY_OBJECT = Pattern.compile("\\s*\\{\\s*}\\s*");
  private static final String AMBIGUOUS = "an empty answer does not say whether it exists";

  private final Schema schema;
  private final boolean keepsUnmodeled;
  private final boolean keepsState;
  private final ValueReader values;

  /**
   * @param keepsUnmodeled whether a gap at a node that the model lacks has the node's content
   */
  public NotificationReader(Schema schema, boolean keepsUnmodeled) {
    this(schema, keepsUnmodeled, false);
  }

  private NotificationReader(Schema schema, boolean keepsUnmodeled, boolean keepsState) {
    this.schema = schema;
    this.keepsUnmodeled = keepsUnmodeled;
    this.keepsState = keepsState;
    values = keepsState ? ValueReader.withState(schema) : new ValueReader(schema, Mode.TOLERANT);
  }

  /** A reader that keeps state too. */
  public static NotificationReader withState(Schema schema) {
    return new NotificationReader(schema, false, true);
  }

  /**
   * Reads the response to one call. If the device returned only nodes that the model lacks for a
   * path, the path is an {@code UNREAD} gap, so that it is not mistaken for an empty path.
   *
   * @return a reading without lines in {@code skipped}
   */
  public Reading read(List<Path> asked, List<Notification> notifications) {
    ResponseParser answer = new ResponseParser(asked);
    for (Notification notification : notifications) {
      for (Update update : notification.getUpdateList()) {
        answer.take(
            UpdateRepair.joined(schema, notification.getPrefix(), update.getPath()), update);
      }
    }
    return answer.reading();
  }

  private final class ResponseParser {
    private final List<Path> asked;
    private final Map<Path, Gap> gaps = new TreeMap<>();
    private Branch root = Branch.EMPTY;

    /** The requested paths that got an update which clearly belongs to the model. */
    private final Set<Path> understood = new TreeSet<>();

    /** The requested paths that got an update which does not belong to the model. */
    private final Set<Path> foreign = new TreeSet<>();

    ResponseParser(List<Path> asked) {
      this.asked = asked;
    }

    /** Ignores the device's origin unless it is a module name, since it only echoes the request. */
    void take(io.lockstep.api.gnmi.Path.Builder wire, Update update) {
      if (wire.getElemCount() == 0
          || schema.root().child(wire.getOrigin(), wire.getElem(0).getName()) == null) {
        wire.clearOrigin();
      }
      TypedValue value = WireValues.in(update);
      try {
        take(resolve(wire), value);
      } catch (BadInput e) {
        takeOutsideModel(wire, value, e);
      }
    }

    private Path resolve(io.lockstep.api.gnmi.Path.Builder wire) throws BadInput {
      var none = PathResolver.NO_PREFIX;
      return values.exactPath(none, WirePaths.withInheritedModules(schema, none, wire.build()));
    }

    private void take(Path named, TypedValue given) throws BadInput {
      TypedValue value = UpdateRepair.value(named, given);
      ByteString json = WireValues.json(value);
      String head = json.substring(0, Math.min(json.size(), WireValues.HEAD_BYTES)).toStringUtf8();
      Path path = UpdateRepair.place(schema, named, asked, value);
      boolean emptyObject =
          json.size() <= WireValues.HEAD_BYTES && EMPTY_OBJECT.matcher(head).matches();
      if (emptyObject
          && (Subtrees.standsAlone(path) || ValueReader.mayBeEmpty(schema.require(path)))) {
        if (asked.contains(path)) {
          add(new Gap(path, Cause.UNREAD, AMBIGUOUS));
          return;
        }
      } else if (isBlank(path, value)) {
        if (isOnlyAFlag(path)) {
          // Mark a requested path as unread: reading its parent may still show whether it is set.
          Cause cause = asked.contains(path) ? Cause.UNREAD : Cause.MISFIT;
          add(new Gap(path, cause, AMBIGUOUS));
        }
        return;
      } else if (emptyObject && !UpdateRepair.isAnydata(path)) {
        return;
      }
      Node node = values.read(path, value);
      values.gaps().forEach(this::add);
      if (!values.understood() && !values.gaps().isEmpty()) {
        noteForeign(named);
        return;
      }
      if (values.understood() || (node != null && !isEmpty(path, node))) {
        understood.addAll(askedAt(named));
      }
      if (node != null && !isEmpty(path, node)) {
        root =
            Trees.put(
                root, path, Trees.merge(Trees.find(root, path), withEarlierMembers(path, node)), 0);
      }
    }

    /**
     * Whether a node can exist without any content, so that a blank value may mean that it does.
     */
    private boolean isOnlyAFlag(Path path) {
      return Trees.isPresence(path) || ValueReader.mayBeEmpty(schema.require(path));
    }

    /** Junos sends a leaf-list as one update for each member. */
    private Node withEarlierMembers(Path path, Node node) {
      if (!(Trees.find(root, path) instanceof Node.Leaf earlier
          && earlier.value() instanceof Value.Many before
          && node instanceof Node.Leaf leaf
          && leaf.value() instanceof Value.Many more
          && more.values().size() == 1)) {
        return node;
      }
      Stream<Value> all =
          Stream.concat(before.values().stream(), more.values().stream()).distinct();
      boolean byUser = path.last().name().kind() == Name.Kind.ORDERED_LEAF_LIST;
      return new Node.Leaf(new Value.Many((byUser ? all : all.sorted()).toList()), 0);
    }

    /** Records a gap at the first path element that does not fit the model. */
    private void takeOutsideModel(
        io.lockstep.api.gnmi.Path.Builder wire, TypedValue value, BadInput whole) {
      Path known = Path.ROOT;
      var start = wire.clone().clearElem();
      BadInput failure = whole;
      try {
        for (PathElem element : wire.getElemList()) {
          if (!element.getKeyMap().isEmpty()) {
            known = resolve(start.clone().addElem(element.toBuilder().clearKey()));
          }
          known = resolve(start.addElem(element));
        }
      } catch (BadInput e) {
        failure = e;
      }
      if (!schema.require(known).isConfig() && !keepsState) {
        understood.addAll(askedAt(known));
        return;
      }
      int depth = known.steps().size();
      Gap gap;
      if (failure.kind() == BadInput.Kind.UNKNOWN_PATH && !known.holdsValue()) {
        PathElem element = wire.getElem(depth);
        Name name = Name.unmodeled(element.getName(), schema.require(known).name().module());
        boolean all = depth + 1 == wire.getElemCount() && element.getKeyCount() == 0;
        Value.Json content = all ? ValueReader.verbatim(WireValues.json(value)) : null;
        gap = new Gap(known.child(name), Cause.MISFIT, ValueReader.UNMODELED, content);
      } else {
        gap =
            new Gap(
                known, Cause.MISFIT, "the device names a path in it that the model cannot take");
      }
      add(gap);
      noteForeign(gap.path());
    }

    private void add(Gap gap) {
      boolean withheld = !keepsUnmodeled && schema.find(gap.path()) == null;
      gaps.merge(
          gap.path(),
          withheld ? withoutContent(gap) : gap,
          (first, next) ->
              next.cause() == Cause.UNREAD
                  ? next
                  : Objects.equals(first.content(), next.content())
                      ? first
                      : withoutContent(first));
    }

    /** An unknown node outside every requested path makes all the requested paths doubtful. */
    private void noteForeign(Path place) {
      List<Path> concerned = askedAt(place);
      foreign.addAll(concerned.isEmpty() ? asked : concerned);
    }

    private List<Path> askedAt(Path place) {
      return asked.stream().filter(path -> path.covers(place) || place.covers(path)).toList();
    }

    Reading reading() {
      List<Path> doubted = foreign.stream().filter(path -> !understood.contains(path)).toList();
      PathSet unread = PathSet.of(doubted);
      List<Gap> all = new ArrayList<>();
      doubted.forEach(path -> all.add(new Gap(path, Cause.UNREAD, whyNotUnderstood(path))));
      for (Gap gap : gaps.values()) {
        boolean shownAfterAll =
            gap.reason().equals(AMBIGUOUS) && Trees.find(root, gap.path()) != null;
        if (!unread.covers(gap.path()) && !shownAfterAll) {
          boolean partial = gap.path().holdsValue() && Trees.find(root, gap.path()) != null;
          if (partial) {
            // Drop the members that fit, so that a part of the leaf-list is not mistaken for the
            // whole.
            root = Trees.put(root, gap.path(), null, 0);
          }
          all.add(partial ? withoutContent(gap) : gap);
          Path enclosing = Trees.enclosing(gap.path());
          if (gap.cause() == Cause.MISFIT && Trees.find(root, enclosing) == null) {
            root = Trees.put(root, enclosing, Branch.entry(enclosing.last().key(), 0), 0);
          }
        }
      }
      return new Reading(root, PathSet.of(asked), all, List.of());
    }

    private String whyNotUnderstood(Path path) {
      Gap example =
          gaps.values().stream()
              .filter(gap -> path.covers(gap.path()))
              .findFirst()
              .orElseGet(() -> gaps.values().iterator().next());
      return example.cause() == Cause.UNREAD
          ? example.reason()
          : "nothing in the device's answer fits the model; check the target's model and origin (%s: %s)"
              .formatted(example.path(), example.reason());
    }
  }

  private static Gap withoutContent(Gap gap) {
    return new Gap(gap.path(), gap.cause(), gap.reason());
  }

  /**
   * A tree cannot hold an empty node, and an empty node does not prove that its ancestors exist.
   */
  private static boolean isEmpty(Path path, Node node) {
    return (node instanceof Entries list && list.byKey().isEmpty())
        || (node instanceof Branch branch
            && branch.children().isEmpty()
            && !Subtrees.standsAlone(path));
  }

  /** Whether an update has no value, or for a subtree only {@code null} or an empty text. */
  public static boolean isBlank(Path path, TypedValue given) {
    if (given.getValueCase() == TypedValue.ValueCase.VALUE_NOT_SET) {
      return true;
    }
    if (path.holdsValue() || given.getSerializedSize() > WireValues.HEAD_BYTES) {
      return false;
    }
    TypedValue value = UpdateRepair.value(path, given);
    String json = WireValues.json(value).toStringUtf8();
    return value.hasJsonIetfVal() && (json.isEmpty() || json.equals("null"));
  }
}

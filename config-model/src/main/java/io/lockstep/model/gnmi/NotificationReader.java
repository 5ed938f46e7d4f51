package io.lockstep.model.gnmi;

import com.google.protobuf.ByteString;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Puts a device's configuration together from its answers, be they one JSON value or a leaf each.
 * It keeps what fits the model, passes over state, and lists the rest. For one thread at a time.
 */
public final class NotificationReader {
  /** How many paths that the model lacks are listed. */
  public static final int MAX_SKIPPED = Limits.ERRORS;

  private final Schema schema;
  private final ValueReader values;
  private final List<String> skipped = new ArrayList<>();
  private long unlisted;
  private Branch root = Branch.EMPTY;

  public NotificationReader(Schema schema) {
    this.schema = schema;
    values = new ValueReader(schema, Mode.TOLERANT);
  }

  /**
   * @throws BadInput if the root or a top-level container cannot be read at all, since that must
   *     not pass for a device that holds nothing
   */
  public void read(List<Notification> notifications) throws BadInput {
    for (Notification notification : notifications) {
      for (Update update : notification.getUpdateList()) {
        var path = resolve(notification.getPrefix(), update.getPath());
        if (path != null && schema.require(path).isConfig()) {
          take(path, WireValues.in(update));
        }
      }
    }
  }

  public Branch root() {
    return root;
  }

  /** What did not fit, one line each, up to a bound. */
  public List<String> skipped() {
    List<String> lines = new ArrayList<>(values.leftOut());
    lines.addAll(skipped);
    if (unlisted > 0) {
      lines.add("and " + unlisted + " more");
    }
    return lines;
  }

  /** Whatever origin the device names is the one that it was asked for, or a module. */
  private io.lockstep.model.tree.@Nullable Path resolve(Path prefix, Path path) {
    Path.Builder whole = prefix.toBuilder().mergeFrom(path);
    if (whole.getElemCount() == 0
        || schema.root().child(whole.getOrigin(), whole.getElem(0).getName()) == null) {
      whole.clearOrigin();
    }
    try {
      Path none = PathResolver.NO_PREFIX;
      return values.exactPath(none, WirePaths.withInheritedModules(schema, none, whole.build()));
    } catch (BadInput e) {
      if (skipped.size() < MAX_SKIPPED) {
        skipped.add(e.reasons().get(0));
      } else {
        unlisted++;
      }
      return null;
    }
  }

  private void take(io.lockstep.model.tree.Path path, TypedValue value) throws BadInput {
    if (!path.holdsValue() && isNothing(value)) {
      return;
    }
    Node node = values.read(path, value);
    if (node != null) {
      root = Trees.put(root, path, Trees.merge(Trees.find(root, path), node), 0);
    } else if (path.isRoot()
        || (path.steps().size() == 1 && path.last().name().kind() == Name.Kind.CONTAINER)) {
      List<String> reasons = values.leftOut();
      throw new BadInput(reasons.isEmpty() ? path.toString() : reasons.get(reasons.size() - 1));
    }
  }

  /** The ways in which devices say that a subtree is empty, besides {@code {}}. */
  private static boolean isNothing(TypedValue value) {
    ByteString json = WireValues.json(value);
    return value.getValueCase() == TypedValue.ValueCase.VALUE_NOT_SET
        || ((value.hasJsonVal() || value.hasJsonIetfVal())
            && (json.isEmpty() || json.equals(ByteString.copyFromUtf8("null"))));
  }
}

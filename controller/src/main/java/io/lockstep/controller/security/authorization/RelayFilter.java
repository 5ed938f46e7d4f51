package io.lockstep.controller.security.authorization;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.protobuf.ByteString;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.BadInput;
import io.lockstep.model.gnmi.WireValues;
import io.lockstep.model.gnmi.get.PathSelection;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Path;
import java.io.IOException;
import java.util.Comparator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies a caller's permissions to reads that are relayed to a device. A device may return more
 * than was asked for, so both the request and the response are checked. Immutable.
 */
public final class RelayFilter {
  private static final JsonFactory JSON = new JsonFactory();

  private final Caller caller;
  private final String target;
  private final TargetPermissions permissions;
  private final Schema schema;

  public RelayFilter(AuthorizedState access, Target target) {
    this.caller = access.caller();
    this.target = target.name();
    this.permissions = access.permissions(target);
    this.schema = access.schemas().of(access.state(), target);
  }

  /**
   * Throws unless the caller may read the path. A path outside the model, such as an origin for CLI
   * commands, needs full access, because nothing says which of its values are secret.
   */
  public void requireReadable(io.lockstep.api.gnmi.Path prefix, io.lockstep.api.gnmi.Path path)
      throws BadInput {
    if (!permissions.hasFullAccess()) {
      for (Path pattern : PathSelection.of(schema, prefix, path).patterns()) {
        if (!permissions.canRead(pattern)) {
          throw caller.denied("read the state of " + target + " at " + pattern);
        }
      }
    }
  }

  public GetResponse filter(GetResponse answer) {
    return permissions.hasFullAccess()
        ? answer
        : GetResponse.newBuilder()
            .addAllNotification(answer.getNotificationList().stream().map(this::filter).toList())
            .build();
  }

  /** Returns null if the caller may see nothing of the response. */
  public @Nullable SubscribeResponse filter(SubscribeResponse answer) {
    if (permissions.hasFullAccess()) {
      return answer;
    }
    if (!answer.hasUpdate()) {
      return answer.toBuilder().clearExtension().build();
    }
    Notification kept = filter(answer.getUpdate());
    return kept.getUpdateCount() + kept.getDeleteCount() == 0
        ? null
        : SubscribeResponse.newBuilder().setUpdate(kept).build();
  }

  private Notification filter(Notification notification) {
    var prefix = notification.getPrefix();
    Notification.Builder kept = notification.toBuilder().clearUpdate().clearDelete();
    for (var deleted : notification.getDeleteList()) {
      if (visible(prefix, deleted) != null) {
        kept.addDelete(deleted);
      }
    }
    for (Update update : notification.getUpdateList()) {
      Path path = visible(prefix, update.getPath());
      if (path != null && permissions.canReadUnmasked(path)) {
        kept.addUpdate(update);
      } else if (path != null) {
        kept.addUpdate(
            Update.newBuilder()
                .setPath(update.getPath())
                .setVal(masked(schema.require(path), update.getVal())));
      }
    }
    if (kept.getUpdateCount() + kept.getDeleteCount() == 0) {
      // The prefix may name a list entry that the caller may not see.
      kept.getPrefixBuilder().clearElem();
    }
    return kept.build();
  }

  private @Nullable Path visible(io.lockstep.api.gnmi.Path prefix, io.lockstep.api.gnmi.Path path) {
    try {
      Path resolved = PathResolver.exact(schema, prefix, path);
      return permissions.canRead(resolved) ? resolved : null;
    } catch (BadInput outsideTheModel) {
      return null;
    }
  }

  private static TypedValue masked(SchemaNode node, TypedValue value) {
    if (!value.hasJsonVal() && !value.hasJsonIetfVal()) {
      return TypedValue.newBuilder().setStringVal(TargetPermissions.MASK).build();
    }
    ByteString json;
    ByteString.Output bytes = ByteString.newOutput();
    try (JsonParser in = JSON.createParser(WireValues.json(value).newInput());
        JsonGenerator out = JSON.createGenerator(bytes)) {
      in.nextToken();
      copy(node, in, out);
      out.flush();
      json = bytes.toByteString();
    } catch (IOException malformed) {
      json = ByteString.copyFromUtf8('"' + TargetPermissions.MASK + '"');
    }
    return (value.hasJsonVal()
            ? TypedValue.newBuilder().setJsonVal(json)
            : TypedValue.newBuilder().setJsonIetfVal(json))
        .build();
  }

  private static void copy(SchemaNode node, JsonParser in, JsonGenerator out) throws IOException {
    if (!node.holdsSecret()) {
      out.copyCurrentStructureExact(in);
    } else if (node.secret()
        || TargetPermissions.hasSecretKey(node)
        || in.currentToken() == null
        || !in.currentToken().isStructStart()) {
      in.skipChildren();
      out.writeString(TargetPermissions.MASK);
    } else if (in.isExpectedStartArrayToken()) {
      out.writeStartArray();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        copy(node, in, out);
      }
      out.writeEndArray();
    } else {
      out.writeStartObject();
      for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
        in.nextToken();
        SchemaNode child = member(node, name);
        if (child == null) {
          in.skipChildren();
        } else {
          out.writeFieldName(name);
          copy(child, in, out);
        }
      }
      out.writeEndObject();
    }
  }

  /**
   * Finds a JSON member's schema node. Some devices wrap a value in its own node's name. If several
   * nodes have the name, one that holds a secret is preferred.
   */
  private static @Nullable SchemaNode member(SchemaNode node, String name) {
    String local = name.substring(name.indexOf(':') + 1);
    return Stream.concat(
            node.children(local).stream(),
            Stream.of(node)
                .filter(
                    self -> self.name().local().equals(local) && self.children(local).isEmpty()))
        .max(Comparator.comparing(SchemaNode::holdsSecret))
        .orElse(null);
  }
}

package io.lockstep.model.gnmi.set;

import com.google.protobuf.ByteString;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.gnmi.RequestRules;
import io.lockstep.model.gnmi.TargetLookup;
import io.lockstep.model.gnmi.WireValues;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Parses a Set into operations, checking its paths and types. The caller handles its extensions.
 */
public final class SetParser {
  private static final Pattern EMPTY_OBJECT = Pattern.compile("\\s*\\{\\s*}\\s*");
  private static final int LONGEST_EMPTY_OBJECT = 64;

  /** The reader and the operations for one target. */
  private record TargetOperations(ValueReader reader, SetOrder order) {}

  private final Path prefix;
  private final Map<String, TargetOperations> byTarget = new LinkedHashMap<>();
  private final List<String> reasons = new ArrayList<>();
  private final Set<BadInput.Kind> kinds = EnumSet.noneOf(BadInput.Kind.class);

  private SetParser(Path prefix) {
    this.prefix = prefix;
  }

  /**
   * The targets that a Set names, each once, in order; the empty name where a path has none. An
   * empty Set names its prefix's target, if that has one.
   */
  public static List<String> targets(SetRequest request) {
    if (!request.getPrefix().getTarget().isEmpty()) {
      return List.of(request.getPrefix().getTarget());
    }
    Set<String> targets = new LinkedHashSet<>();
    request.getDeleteList().forEach(path -> targets.add(path.getTarget()));
    request.getReplaceList().forEach(write -> targets.add(write.getPath().getTarget()));
    request.getUpdateList().forEach(write -> targets.add(write.getPath().getTarget()));
    request.getUnionReplaceList().forEach(write -> targets.add(write.getPath().getTarget()));
    return List.copyOf(targets);
  }

  /**
   * Returns the deletes, replaces and updates, in that order, for each of {@link #targets}. A
   * delete's keys may be wildcards.
   *
   * @param schemas called once for each target
   * @throws BadInput with every error, up to {@link Limits#ERRORS}
   */
  public static Map<String, List<Operation>> parse(SetRequest request, TargetLookup<Schema> schemas)
      throws BadInput {
    if (request.getUnionReplaceCount() > 0) {
      throw RequestRules.unsupported("union_replace is not supported; use replace");
    }
    for (Extension extension : request.getExtensionList()) {
      if (extension.hasDepth() || extension.hasHistory() || extension.hasConfigSubscription()) {
        String name = extension.getExtCase().name().toLowerCase(Locale.ROOT);
        throw new BadInput("the " + name + " extension does not belong in a Set");
      }
    }
    SetParser parser = new SetParser(request.getPrefix());
    targets(request).forEach(target -> parser.lookUp(target, schemas));
    request.getDeleteList().forEach(path -> parser.take(Verb.DELETE, path, null));
    request.getReplaceList().forEach(each -> parser.take(Verb.REPLACE, each.getPath(), each));
    request.getUpdateList().forEach(each -> parser.take(Verb.UPDATE, each.getPath(), each));
    return parser.result();
  }

  private void lookUp(String target, TargetLookup<Schema> schemas) {
    try {
      Schema schema = schemas.of(target);
      ValueReader reader =
          byTarget.isEmpty()
              ? new ValueReader(schema, Mode.LENIENT)
              : byTarget.values().iterator().next().reader().forTarget(schema);
      byTarget.put(target, new TargetOperations(reader, new SetOrder()));
    } catch (BadInput e) {
      note(e);
    }
  }

  private void take(Verb verb, Path path, @Nullable Update write) {
    String target = RequestRules.target(prefix, path);
    TargetOperations forTarget = byTarget.get(target);
    if (forTarget == null || reasons.size() >= Limits.ERRORS) {
      return;
    }
    try {
      if (write == null) {
        forTarget.reader().pathsToDelete(prefix, path).forEach(forTarget.order()::delete);
      } else {
        write(forTarget, verb, write);
      }
    } catch (BadInput e) {
      note(RequestRules.at(target, e));
    }
  }

  private void write(TargetOperations forTarget, Verb verb, Update write) throws BadInput {
    var path = forTarget.reader().pathToWrite(prefix, write.getPath());
    TypedValue value = WireValues.in(write);
    if (value.hasAnyVal() || value.hasProtoBytes()) {
      throw RequestRules.unsupported(path + ": a value as a protobuf message is not supported");
    }
    if (verb == Verb.REPLACE && !path.isRoot() && path.last().isEntry() && isEmptyObject(value)) {
      throw new BadInput(path + ": an entry cannot be replaced by {}; give its keys, or delete it");
    }
    Node node = forTarget.reader().read(path, value);
    if (verb == Verb.REPLACE) {
      forTarget.order().replace(path, node);
    } else {
      forTarget.order().update(path, node, forTarget.reader().emptied());
    }
  }

  private static boolean isEmptyObject(TypedValue value) {
    ByteString json = WireValues.json(value);
    return json.size() <= LONGEST_EMPTY_OBJECT
        && EMPTY_OBJECT.matcher(json.toStringUtf8()).matches();
  }

  private void note(BadInput bad) {
    kinds.add(bad.kind());
    bad.reasons().stream().limit(Math.max(0, Limits.ERRORS - reasons.size())).forEach(reasons::add);
  }

  private Map<String, List<Operation>> result() throws BadInput {
    if (!kinds.isEmpty()) {
      throw new BadInput(
          kinds.size() == 1 ? kinds.iterator().next() : BadInput.Kind.INVALID, reasons);
    }
    Map<String, List<Operation>> operations = new LinkedHashMap<>();
    byTarget.forEach((target, forTarget) -> operations.put(target, forTarget.order().operations()));
    return operations;
  }
}

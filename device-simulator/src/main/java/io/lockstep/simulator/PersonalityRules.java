package io.lockstep.simulator;

import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.Update;
import io.lockstep.api.gnmi.ext.MasterArbitration;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Operation;
import io.lockstep.model.gnmi.RequestRules;
import io.lockstep.model.gnmi.WirePaths;
import io.lockstep.model.gnmi.set.SetParser;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Schema;
import java.util.List;

/**
 * Checks requests against a {@link Personality}, and normalizes accepted requests for our parsers.
 */
final class PersonalityRules {
  private final Personality personality;
  private final Schema schema;
  private final Path prefix;
  private final boolean hasPrefix;

  private PersonalityRules(Personality personality, Schema schema, Path prefix, boolean hasPrefix) {
    this.schema = schema;
    this.personality = personality;
    this.prefix = prefix;
    this.hasPrefix = hasPrefix;
  }

  /** A device is a single target, whatever name a Set gives it. */
  static List<Operation> operations(Personality personality, Schema schema, SetRequest request)
      throws BadInput {
    SetRequest set =
        new PersonalityRules(personality, schema, request.getPrefix(), request.hasPrefix())
            .check(request);
    if (SetParser.targets(set).size() > 1) {
      throw new BadInput("a Set to a device cannot name several targets");
    }
    return SetParser.parse(set, target -> schema).values().stream().findAny().orElse(List.of());
  }

  static GetRequest checked(Personality personality, Schema schema, GetRequest request)
      throws BadInput {
    PersonalityRules rules =
        new PersonalityRules(personality, schema, request.getPrefix(), request.hasPrefix());
    if (!personality.encodings().contains(request.getEncoding())) {
      throw RequestRules.unsupported("the encoding " + request.getEncoding() + " is not supported");
    }
    if (personality == Personality.JUNOS && request.getType() != GetRequest.DataType.CONFIG) {
      throw RequestRules.unsupported("a Get must be of type CONFIG");
    }
    if (personality == Personality.SONIC && request.getType() != GetRequest.DataType.ALL) {
      throw RequestRules.unsupported("a Get must be of type ALL");
    }
    GetRequest.Builder get = request.toBuilder().setPrefix(rules.prefix()).clearPath();
    for (Path path :
        request.getPathCount() == 0 ? List.of(Path.getDefaultInstance()) : request.getPathList()) {
      if (personality == Personality.IOSXR
          && rules.prefix.getElemCount() + path.getElemCount() == 0) {
        throw new BadInput("a Get must name a top-level node");
      }
      get.addPath(rules.check(path));
    }
    return get.build();
  }

  /**
   * Removes native origins, since the device's one model also stands in for the vendor's models.
   */
  static SubscribeRequest withoutNativeOrigins(
      Personality personality, Schema schema, SubscribeRequest request) {
    if (!request.hasSubscribe()) {
      return request;
    }
    PersonalityRules rules =
        new PersonalityRules(personality, schema, request.getSubscribe().getPrefix(), true);
    SubscribeRequest.Builder plain = request.toBuilder();
    for (var each :
        plain.getSubscribeBuilder().setPrefix(rules.prefix()).getSubscriptionBuilderList()) {
      each.setPath(rules.plain(each.getPath()));
    }
    return plain.build();
  }

  private SetRequest check(SetRequest request) throws BadInput {
    if (personality == Personality.SONIC
        && ElectionIds.claim(request).filter(MasterArbitration::hasRole).isPresent()) {
      throw RequestRules.unsupported("arbitration with a role is not supported");
    }
    SetRequest.Builder set = request.toBuilder().setPrefix(prefix());
    for (int i = 0; i < set.getDeleteCount(); i++) {
      set.setDelete(i, check(set.getDelete(i)));
    }
    for (List<Update.Builder> writes :
        List.of(set.getReplaceBuilderList(), set.getUpdateBuilderList())) {
      for (Update.Builder write : writes) {
        write.setPath(check(write.getPath()));
        if (personality != Personality.LENIENT) {
          var path = PathResolver.write(schema, set.getPrefix(), write.getPath());
          ValueShapeRules.check(personality, schema, path, write.getVal());
        }
      }
    }
    return set.build();
  }

  private Path prefix() {
    return personality == Personality.SCALAR
        ? prefix.toBuilder().clearElem().build()
        : plain(prefix);
  }

  private Path check(Path path) throws BadInput {
    String origin = path.getOrigin().isEmpty() ? prefix.getOrigin() : path.getOrigin();
    if (personality == Personality.GENERIC && !(origin + prefix.getTarget()).isEmpty()) {
      throw new BadInput("a path must have no origin and no target");
    }
    if (personality == Personality.SCALAR
        && path.getElemList().stream().anyMatch(element -> element.getName().contains(":"))) {
      throw new BadInput(TextPaths.format(path) + ": a path must name no module");
    }
    if (personality == Personality.EOS && !origin.isEmpty() && !origin.equals("openconfig")) {
      throw new BadInput("the origin must be openconfig or none");
    }
    if (personality == Personality.SRLINUX && !List.of("openconfig", "native").contains(origin)) {
      throw new BadInput(
          BadInput.Kind.UNKNOWN_PATH,
          List.of(TextPaths.format(path) + ": give the origin, openconfig or native"));
    }
    if (personality == Personality.IOSXR && hasPrefix && !origin.equals(prefix.getOrigin())) {
      throw new BadInput("the prefix and the path must have the same origin");
    }
    return WirePaths.withInheritedModules(schema, prefix, plain(path));
  }

  private Path plain(Path path) {
    String origin = path.getOrigin();
    boolean isNative =
        personality == Personality.LENIENT
            ? schema.modules().stream().noneMatch(module -> module.name().equals(origin))
            : origin.equals(personality.nativeOrigin());
    return isNative && !origin.isEmpty() ? path.toBuilder().clearOrigin().build() : path;
  }
}

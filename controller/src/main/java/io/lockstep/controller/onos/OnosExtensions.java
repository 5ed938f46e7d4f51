package io.lockstep.controller.onos;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.api.gnmi.ext.RegisteredExtension;
import io.lockstep.api.onos.v2.TargetTypeVersion;
import io.lockstep.api.onos.v2.TargetVersionOverrides;
import io.lockstep.api.onos.v2.TransactionInfo;
import io.lockstep.api.onos.v2.TransactionStrategy;
import io.lockstep.api.v1.Isolation;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.gnmi.GnmiApi;
import io.lockstep.controller.northbound.gnmi.GnmiExtensions;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import io.lockstep.model.schema.ErrorText;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The three extensions that onos-config has registered with gNMI. */
public final class OnosExtensions implements GnmiExtensions {
  static final int TRANSACTION_INFO = 110;
  static final int TRANSACTION_STRATEGY = 111;
  static final int VERSION_OVERRIDES = 112;

  @Override
  public TransactionOptions options(List<Extension> extensions) throws BadInput {
    TransactionStrategy strategy =
        find(extensions, TRANSACTION_STRATEGY, TransactionStrategy.parser());
    if (strategy == null) {
      return TransactionOptions.getDefaultInstance();
    }
    return TransactionOptions.newBuilder()
        .setWait(
            switch (strategy.getSynchronicity()) {
              case ASYNCHRONOUS -> TransactionOptions.Wait.COMMITTED;
              case SYNCHRONOUS -> TransactionOptions.Wait.APPLIED;
              case UNRECOGNIZED -> throw unknown("synchronicity", strategy.getSynchronicityValue());
            })
        .setIsolation(
            switch (strategy.getIsolation()) {
              case DEFAULT -> Isolation.READ_COMMITTED;
              case SERIALIZABLE -> Isolation.SERIALIZABLE;
              case UNRECOGNIZED -> throw unknown("isolation", strategy.getIsolationValue());
            })
        .build();
  }

  @Override
  public void check(AuthorizedState access, List<Extension> extensions) throws BadInput {
    TargetVersionOverrides overrides =
        find(extensions, VERSION_OVERRIDES, TargetVersionOverrides.parser());
    if (overrides == null) {
      return;
    }
    for (var override : overrides.getOverridesMap().entrySet()) {
      Target target = GnmiApi.target(access, override.getKey());
      TargetTypeVersion own = OnosIds.model(target.spec().getModel());
      TargetTypeVersion asked = override.getValue();
      if (!asked.getTargetType().equals(own.getTargetType())
          || !asked.getTargetVersion().equals(own.getTargetVersion())) {
        throw new BadInput(
            "%s: extension %d asks for %s, but the target's model is %s; a target has one model at a time, which 'lockstep target update' changes"
                .formatted(target.name(), VERSION_OVERRIDES, words(asked), words(own)));
      }
    }
  }

  @Override
  public Extension transactionInfo(State state, long index) {
    TransactionInfo info =
        TransactionInfo.newBuilder()
            .setId(OnosIds.transaction(state, index))
            .setIndex(index)
            .build();
    return Extension.newBuilder()
        .setRegisteredExt(
            RegisteredExtension.newBuilder()
                .setIdValue(TRANSACTION_INFO)
                .setMsg(info.toByteString()))
        .build();
  }

  private static <T> @Nullable T find(List<Extension> extensions, int id, Parser<T> parser)
      throws BadInput {
    T found = null;
    for (Extension extension : extensions) {
      if (extension.getRegisteredExt().getIdValue() != id) {
        continue;
      }
      if (found != null) {
        throw new BadInput("extension " + id + " is given twice");
      }
      try {
        found = parser.parseFrom(extension.getRegisteredExt().getMsg());
      } catch (InvalidProtocolBufferException e) {
        throw new BadInput("extension " + id + " cannot be read: " + e.getMessage());
      }
    }
    return found;
  }

  private static BadInput unknown(String field, int value) {
    return new BadInput(
        "extension %d has the %s %d, which must be 0 or 1"
            .formatted(TRANSACTION_STRATEGY, field, value));
  }

  private static String words(TargetTypeVersion model) {
    return "type %s, version %s"
        .formatted(
            ErrorText.quote(model.getTargetType()), ErrorText.quote(model.getTargetVersion()));
  }
}

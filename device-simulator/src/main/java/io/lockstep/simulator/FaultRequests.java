package io.lockstep.simulator;

import io.grpc.Status;
import io.lockstep.api.sim.Fault;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;

/** Injects the fault that a control call names. Bad input causes an IllegalArgumentException. */
final class FaultRequests {
  private FaultRequests() {}

  static void inject(Device device, Fault fault) {
    switch (fault.getKindCase()) {
      case REFUSE -> device.refuse(refusal(fault.getRefuse()));
      case LAG -> lag(device, fault.getLag());
      case BUSY -> device.busy(fault.getBusy().getTimes());
      case DOWN -> device.down();
      case UP -> device.up();
      case RESTART -> restart(device, fault.getRestart());
      case CHANGE -> change(device, fault.getChange());
      case HEAL -> device.heal();
      case FAIL_READS -> failReads(device, fault.getFailReads());
      case HIDE -> hide(device, fault.getHide());
      case RESPELL -> device.respell();
      case WRAP_ANSWERS -> device.wrapAnswers();
      case ANSWER_NATIVELY -> device.answerNatively();
      case CLOSE_IDLE ->
          device.closeIdleConnections(
              Duration.ofMillis(DelayedCalls.millis(fault.getCloseIdle().getAfter())));
      case SAVE -> device.save();
      case REFUSE_DELETES -> device.refuseDeletes(fault.getRefuseDeletes().getPath());
      case COMMIT_SLOWLY ->
          device.commitSlowly(
              Duration.ofMillis(DelayedCalls.millis(fault.getCommitSlowly().getTime())));
      case FAIL_ABSENT_DELETES -> device.failAbsentDeletes();
      case LOGINS -> logins(device, fault.getLogins());
      case HASH -> device.hash(fault.getHash().getPath());
      case OWN_DEFAULT ->
          device.addOwnDefault(fault.getOwnDefault().getPath(), fault.getOwnDefault().getValue());
      case STATE -> device.setState(fault.getState().getPath(), fault.getState().getValue());
      case CUT_OFF -> device.cutOffWhile(fault.getCutOff().getPath(), fault.getCutOff().getValue());
      case KIND_NOT_SET -> throw new IllegalArgumentException("the request names no fault");
    }
  }

  private static Refusal refusal(Fault.Refuse refuse) {
    String message = refuse.getMessage().isEmpty() ? Refusal.ALWAYS.message() : refuse.getMessage();
    Status.Code code = refuse.getCode().isEmpty() ? Refusal.ALWAYS.code() : code(refuse.getCode());
    return new Refusal(
        message, refuse.getAfterApplying(), refuse.getTimes(), refuse.getPath(), code);
  }

  private static void lag(Device device, Fault.Lag lag) {
    Duration delay = Duration.ofMillis(DelayedCalls.millis(lag.getDelay()));
    if (delay.isNegative()) {
      throw new IllegalArgumentException("a lag cannot be negative");
    }
    if (lag.getAfterApplying()) {
      device.lagAnswers(delay);
    } else {
      device.lag(delay);
    }
  }

  private static void restart(Device device, Fault.Restart restart) {
    if (restart.getKeepConfiguration() && restart.getFromSaved()) {
      throw new IllegalArgumentException(
          "a restart keeps the configuration or takes the saved one, not both");
    } else if (restart.getKeepConfiguration()) {
      device.restartKeepingConfiguration();
    } else if (restart.getFromSaved()) {
      device.restartFromSaved();
    } else {
      device.restartEmpty();
    }
  }

  private static void change(Device device, Fault.Change change) {
    device.change(
        change.getDeletesList(),
        change.getUpdatesList().stream()
            .map(update -> Map.entry(update.getPath(), update.getValue()))
            .toList());
    change.getUnmodeledList().forEach(node -> device.addUnmodeled(node.getPath(), node.getValue()));
  }

  private static void failReads(Device device, Fault.FailReads failure) {
    device.failReads(
        code(failure.getCode()), failure.getPath().isEmpty() ? "/" : failure.getPath());
  }

  private static void logins(Device device, Fault.Logins logins) {
    if (!logins.getCode().isEmpty()) {
      device.answerFailedLoginsWith(code(logins.getCode()));
    }
    if (logins.getLockAfter() != 0) {
      device.lockAccountAfter(logins.getLockAfter());
    }
  }

  private static Status.Code code(String text) {
    String name = text.toUpperCase(Locale.ROOT).replace('-', '_');
    return Arrays.stream(Status.Code.values())
        .filter(each -> each.name().equals(name))
        .findAny()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "no gRPC status code is named \"%s\"; try NOT_FOUND or UNIMPLEMENTED"
                        .formatted(text)));
  }

  private static void hide(Device device, Fault.Hide hide) {
    if (hide.getMask()) {
      device.mask(hide.getPath());
    } else {
      device.hide(hide.getPath());
    }
  }
}

package io.lockstep.simulator;

import io.grpc.Status;

/**
 * Which Sets a device refuses, and with which error. An empty Set is never refused.
 *
 * @param afterApplying whether the device applies the Set first
 * @param times how many Sets to refuse; 0 for all until the device is healed
 * @param path a text path that a Set must touch to be refused; empty for any Set
 */
public record Refusal(
    String message, boolean afterApplying, int times, String path, Status.Code code) {
  public static final Refusal ALWAYS = new Refusal("the device was told to refuse", false, 0, "");

  public Refusal {
    if (code == Status.Code.OK) {
      throw new IllegalArgumentException("OK is no error");
    }
  }

  /** With the code ABORTED. */
  public Refusal(String message, boolean afterApplying, int times, String path) {
    this(message, afterApplying, times, path, Status.Code.ABORTED);
  }

  public Refusal saying(String words) {
    return new Refusal(words, afterApplying, times, path, code);
  }

  public Refusal withCode(Status.Code other) {
    return new Refusal(message, afterApplying, times, path, other);
  }

  public Refusal butApplying() {
    return new Refusal(message, true, times, path, code);
  }

  public Refusal onlyTimes(int count) {
    return new Refusal(message, afterApplying, count, path, code);
  }

  public Refusal onlyTouching(String textPath) {
    return new Refusal(message, afterApplying, times, textPath, code);
  }
}

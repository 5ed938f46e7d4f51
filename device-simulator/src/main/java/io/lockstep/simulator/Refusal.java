package io.lockstep.simulator;

/**
 * Which Sets a device answers with ABORTED. An empty Set is never refused.
 *
 * @param afterApplying whether it applies the Set first
 * @param times how many Sets; 0 for all until it is healed
 * @param path a text path that a Set must touch to be refused; empty for any Set
 */
public record Refusal(String message, boolean afterApplying, int times, String path) {
  public static final Refusal ALWAYS = new Refusal("the device was told to refuse", false, 0, "");

  public Refusal saying(String words) {
    return new Refusal(words, afterApplying, times, path);
  }

  public Refusal butApplying() {
    return new Refusal(message, true, times, path);
  }

  public Refusal onlyTimes(int count) {
    return new Refusal(message, afterApplying, count, path);
  }

  public Refusal onlyTouching(String textPath) {
    return new Refusal(message, afterApplying, times, textPath);
  }
}

package io.lockstep.model.drift;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node.Leaf;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * The differences that a device produces by itself: it accepted a Set that should have removed
 * them, and still shows the same values. Each is identified by a fingerprint, which stops matching
 * when the intended or the actual value changes.
 */
public record DeviceMadeDifferences(Set<Long> fingerprints) {
  public static DeviceMadeDifferences of(List<Long> fingerprints) {
    return new DeviceMadeDifferences(Set.copyOf(fingerprints));
  }

  public static long fingerprint(Drift drift) {
    return Hashing.sha256()
        .hashString(drift.path() + "\n" + drift.intendedJson() + "\n" + drift.actualJson(), UTF_8)
        .asLong();
  }

  /** Returns the differences in a reading that the given operations should remove. */
  public static List<Drift> addressed(
      Schema schema, Config intent, Reading reading, List<Operation> operations) {
    PathSet written = PathSet.of(Footprint.of(operations));
    PathSet unsettled = Drift.unsettled(reading);
    return Drift.compare(schema, intent, reading.root()).stream()
        .filter(each -> each.kind() != Drift.Kind.UNMANAGED && written.overlaps(each.path()))
        .filter(each -> reading.paths().covers(each.path()) && !unsettled.covers(each.path()))
        .toList();
  }

  /**
   * Returns the fingerprints of the differences that a Set did not remove. A secret or a
   * reformatted value counts even if it looked different before, since that is how the device shows
   * what the Set wrote.
   */
  public static List<Long> surviving(Schema schema, List<Drift> before, List<Drift> after) {
    DeviceMadeDifferences earlier =
        of(before.stream().map(DeviceMadeDifferences::fingerprint).toList());
    return after.stream()
        .filter(
            each ->
                earlier.contains(each)
                    || SecretLeaves.showsAnotherSecret(schema, each)
                    || isReformatted(each))
        .map(DeviceMadeDifferences::fingerprint)
        .toList();
  }

  public boolean contains(Drift drift) {
    return !fingerprints.isEmpty() && fingerprints.contains(fingerprint(drift));
  }

  /**
   * Reclassifies a known difference as unmanaged if the device only adds, hides, hashes or
   * reformats the value. Any other wrong value, a missing entry and a wrong order remain drift.
   */
  public Drift judge(Schema schema, Drift drift) {
    if (!contains(drift)) {
      return drift;
    }
    boolean harmless;
    if (drift.intended() instanceof Leaf && drift.actual() instanceof Leaf) {
      harmless = SecretLeaves.showsAnotherSecret(schema, drift) || isReformatted(drift);
    } else {
      harmless =
          drift.intended() == null
              || (drift.path().holdsValue() && drift.path().equals(drift.extent()));
    }
    return harmless
        ? new Drift(
            drift.path(), Drift.Kind.UNMANAGED, drift.intended(), drift.actual(), drift.extent())
        : drift;
  }

  private static boolean isReformatted(Drift drift) {
    return drift.intended() instanceof Leaf ours
        && drift.actual() instanceof Leaf theirs
        && normalizedText(ours).equals(normalizedText(theirs));
  }

  /** Returns the value's text in lower case, without white space and quotes. */
  private static String normalizedText(Leaf leaf) {
    return leaf.value().text().replaceAll("[\\s\"']", "").toLowerCase(Locale.ROOT);
  }
}

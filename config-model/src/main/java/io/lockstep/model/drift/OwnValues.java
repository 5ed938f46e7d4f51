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
 * The differences that are a device's own: it has taken a Set that was to end them, and shows what
 * it showed before. Each is known by a fingerprint, which holds only while neither side changes.
 */
public record OwnValues(Set<Long> fingerprints) {
  public static OwnValues of(List<Long> fingerprints) {
    return new OwnValues(Set.copyOf(fingerprints));
  }

  public static long fingerprint(Drift drift) {
    return Hashing.sha256()
        .hashString(drift.path() + "\n" + drift.intendedJson() + "\n" + drift.actualJson(), UTF_8)
        .asLong();
  }

  /** The differences that some operations are to end, as far as a reading shows them. */
  public static List<Drift> addressed(
      Schema schema, Config intent, Reading reading, List<Operation> operations) {
    PathSet written = PathSet.of(Footprint.of(operations));
    PathSet unsettled = Drift.unsettled(reading);
    return Drift.compare(schema, intent, reading.root()).stream()
        .filter(each -> each.kind() != Drift.Kind.UNMANAGED && written.overlaps(each.path()))
        .filter(each -> reading.paths().covers(each.path()) && !unsettled.covers(each.path()))
        .toList();
  }

  public boolean contains(Drift drift) {
    return !fingerprints.isEmpty() && fingerprints.contains(fingerprint(drift));
  }

  /**
   * A value that the device adds, hides, hashes or respells is not Lockstep's to manage. Any other
   * value in place of the intended one, a missing entry and a wrong order remain drift.
   */
  public Drift judge(Schema schema, Drift drift) {
    if (!contains(drift)) {
      return drift;
    }
    boolean harmless;
    if (drift.intended() instanceof Leaf ours && drift.actual() instanceof Leaf theirs) {
      harmless = SecretLeaves.isSecret(schema, drift.path()) || bare(ours).equals(bare(theirs));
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

  /** Without case, white space and quotes. */
  private static String bare(Leaf leaf) {
    return leaf.value().text().replaceAll("[\\s\"']", "").toLowerCase(Locale.ROOT);
  }
}

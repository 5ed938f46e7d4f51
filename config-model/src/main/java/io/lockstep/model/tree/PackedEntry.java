package io.lockstep.model.tree;

import io.lockstep.model.tree.Node.Branch;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * A list entry as bytes, which take a fifth of the memory of its nodes. The bytes leave out the
 * entry's key and its writer, so entries that differ only in those share them, across all targets.
 */
final class PackedEntry implements Function<Key, Branch> {
  private record Unpacked(PackedEntry source, Key key, Branch entry) {}

  private static final RecentValues<PackedEntry> PACKED = new RecentValues<>(14);
  private static final RecentValues<List<Name>> NAMES = new RecentValues<>(12);

  /** Callers tend to read one entry several times in a row. */
  private static final RecentValues<Unpacked> UNPACKED = new RecentValues<>(12);

  private final List<Name> names;
  private final byte[] bytes;
  private final long writer;

  private PackedEntry(List<Name> names, byte[] bytes, long writer) {
    this.names = names;
    this.bytes = bytes;
    this.writer = writer;
  }

  static PackedEntry of(Key key, Branch entry) {
    EntryEncoder encoded = new EntryEncoder(key, entry);
    PackedEntry packed = shared(NAMES.intern(encoded.names()), encoded.bytes(), encoded.writer());
    UNPACKED.put(packed.slotFor(key), new Unpacked(packed, key, entry));
    return packed;
  }

  private static PackedEntry shared(List<Name> names, byte[] bytes, long writer) {
    int hash = Arrays.hashCode(bytes);
    PackedEntry known = PACKED.get(hash);
    boolean same = known != null && Arrays.equals(known.bytes, bytes) && known.names.equals(names);
    if (known != null && same && known.writer == writer) {
      return known;
    }
    PackedEntry fresh = new PackedEntry(names, known != null && same ? known.bytes : bytes, writer);
    PACKED.put(hash, fresh);
    return fresh;
  }

  /** Unpacks the entry that has this key. */
  @Override
  @SuppressWarnings("ReferenceEquality")
  public Branch apply(Key key) {
    int slot = slotFor(key);
    Unpacked known = UNPACKED.get(slot);
    if (known != null && known.source == this && known.key.equals(key)) {
      return known.entry;
    }
    Branch entry = new EntryDecoder(key, names, bytes, writer).branch();
    UNPACKED.put(slot, new Unpacked(this, key, entry));
    return entry;
  }

  private int slotFor(Key key) {
    return 31 * System.identityHashCode(this) + key.values().hashCode();
  }
}

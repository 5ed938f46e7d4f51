package io.lockstep.controller.security.authentication;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import io.lockstep.controller.security.authorization.Caller;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.GrantSet;
import io.lockstep.controller.security.files.ReloadingFile;
import io.lockstep.model.BadInput;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The current contents of the users file. Thread-safe. */
public final class UserDirectory {
  private record Entry(UserAccount account, GrantSet grants) {}

  private final ReloadingFile<Map<String, Entry>> entries;

  public UserDirectory(Path file) throws BadInput {
    entries =
        new ReloadingFile<>(
            List.of(file),
            texts ->
                ImmutableMap.copyOf(
                    Maps.transformValues(
                        UsersFile.parse(file, texts.get(0)),
                        account -> new Entry(account, new GrantSet(account.grants())))));
  }

  public void refresh() {
    entries.refresh();
  }

  public @Nullable UserAccount account(String name) {
    Entry entry = entries.get().get(name);
    return entry == null ? null : entry.account;
  }

  /** A user with a password or a certificate, who stays current until their entry changes. */
  @Nullable Caller local(String name) {
    Entry entry = name.contains(":") ? null : entries.get().get(name);
    return entry == null
        ? null
        : new Caller(name, entry.grants, () -> Objects.equals(entry.account, account(name)));
  }

  /** A token's subject, with the grants of its own entry and of its groups. */
  Caller ofToken(String subject, List<String> groups) {
    String name = UserAccount.SUBJECT + subject;
    List<String> names =
        Stream.concat(Stream.of(name), groups.stream().map(group -> UserAccount.GROUP + group))
            .toList();
    List<Grant> grants = grants(names);
    return new Caller(name, new GrantSet(grants), () -> grants.equals(grants(names)));
  }

  private List<Grant> grants(List<String> names) {
    Map<String, Entry> now = entries.get();
    return names.stream()
        .map(now::get)
        .filter(Objects::nonNull)
        .flatMap(entry -> entry.account.grants().stream())
        .toList();
  }
}

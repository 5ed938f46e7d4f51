package io.lockstep.controller.security.authentication;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextFiles;
import io.lockstep.model.schema.ErrorText;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the users file, which is JSON. Reading is strict, since ignoring a misspelt or
 * empty limit would widen a grant.
 */
public final class UsersFile {
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION).build();

  private interface Part<T> {
    T read() throws IOException, BadInput;
  }

  private final JsonParser in;

  private UsersFile(JsonParser in) {
    this.in = in;
  }

  /** Reads the accounts, by name. */
  public static SortedMap<String, UserAccount> read(Path file) throws BadInput {
    return parse(file, TextFiles.read(file));
  }

  public static SortedMap<String, UserAccount> parse(Path file, String text) throws BadInput {
    try (JsonParser in = JSON.createParser(text)) {
      try {
        return new UsersFile(in).accounts();
      } catch (BadInput bad) {
        throw bad.in(file + ":" + in.currentLocation().getLineNr());
      } catch (JsonProcessingException e) {
        // Leave out the parser's message, which may quote a password that was pasted in.
        throw new BadInput(
            file
                + ":"
                + in.currentLocation().getLineNr()
                + ": this is not JSON, or it has a member twice");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String format(Collection<UserAccount> accounts) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = JSON.createGenerator(text)) {
      out.setPrettyPrinter(
          new DefaultPrettyPrinter(
                  Separators.createDefaultInstance()
                      .withObjectFieldValueSpacing(Separators.Spacing.AFTER))
              .withArrayIndenter(DefaultIndenter.SYSTEM_LINEFEED_INSTANCE));
      out.writeStartObject();
      out.writeArrayFieldStart("users");
      for (UserAccount account : accounts) {
        write(account, out);
      }
      out.writeEndArray();
      out.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text + "\n";
  }

  private static void write(UserAccount account, JsonGenerator out) throws IOException {
    out.writeStartObject();
    out.writeStringField("name", account.name());
    if (account.password() != null) {
      out.writeStringField("password", account.password().text());
    }
    out.writeArrayFieldStart("grants");
    for (Grant grant : account.grants()) {
      out.writeStartObject();
      out.writeStringField("role", grant.role().toString());
      write("targets", grant.targets(), out);
      if (!grant.labels().isEmpty()) {
        out.writeObjectFieldStart("labels");
        for (Map.Entry<String, String> label : grant.labels().entrySet()) {
          out.writeStringField(label.getKey(), label.getValue());
        }
        out.writeEndObject();
      }
      write("paths", grant.paths(), out);
      out.writeEndObject();
    }
    out.writeEndArray();
    out.writeEndObject();
  }

  private static void write(String name, List<String> texts, JsonGenerator out) throws IOException {
    if (!texts.isEmpty()) {
      out.writeFieldName(name);
      out.writeArray(texts.toArray(new String[0]), 0, texts.size());
    }
  }

  private SortedMap<String, UserAccount> accounts() throws IOException, BadInput {
    if (in.nextToken() != JsonToken.START_OBJECT || !"users".equals(member())) {
      throw new BadInput("the file must be {\"users\": [...]}; 'lockstep user add' makes one");
    }
    SortedMap<String, UserAccount> accounts = new TreeMap<>();
    for (UserAccount account : list(this::account)) {
      if (accounts.put(account.name(), account) != null) {
        throw new BadInput("the user " + account.name() + " is there twice");
      }
    }
    if (member() != null || in.nextToken() != null) {
      throw new BadInput("nothing may follow the list of users");
    }
    return accounts;
  }

  private UserAccount account() throws IOException, BadInput {
    expect(JsonToken.START_OBJECT, "a user, as an object");
    String name = "";
    PasswordHash password = null;
    List<Grant> grants = List.of();
    for (String member = member(); member != null; member = member()) {
      switch (member) {
        case "name" -> name = text();
        case "password" -> password = PasswordHash.parse(text());
        case "grants" -> grants = list(this::grant);
        default -> throw unknown(member, "a user has name, password and grants");
      }
    }
    return new UserAccount(name, password, grants).checked();
  }

  private Grant grant() throws IOException, BadInput {
    expect(JsonToken.START_OBJECT, "a grant, as an object");
    String role = "";
    List<String> targets = List.of();
    List<String> paths = List.of();
    Map<String, String> labels = new TreeMap<>();
    for (String member = member(); member != null; member = member()) {
      switch (member) {
        case "role" -> role = text();
        case "targets" -> targets = limit(member, list(this::text));
        case "paths" -> paths = limit(member, list(this::text));
        case "labels" -> {
          expect(JsonToken.START_OBJECT, "labels, as an object");
          for (String key = member(); key != null; key = member()) {
            labels.put(key, text());
          }
          limit(member, List.copyOf(labels.keySet()));
        }
        default -> throw unknown(member, "a grant has role, targets, labels and paths");
      }
    }
    return new Grant(Role.named(role), targets, labels, paths).checked();
  }

  private static List<String> limit(String member, List<String> items) throws BadInput {
    if (items.isEmpty()) {
      throw new BadInput(member + " is empty; leave it out to set no limit, or remove the grant");
    }
    return items;
  }

  /** The next member's name, with the parser at its value; null at the object's end. */
  private @Nullable String member() throws IOException {
    String name = in.nextFieldName();
    if (name != null) {
      in.nextToken();
    }
    return name;
  }

  private <T> List<T> list(Part<T> item) throws IOException, BadInput {
    expect(JsonToken.START_ARRAY, "a list");
    List<T> items = new ArrayList<>();
    while (in.nextToken() != JsonToken.END_ARRAY) {
      items.add(item.read());
    }
    return items;
  }

  private String text() throws IOException, BadInput {
    expect(JsonToken.VALUE_STRING, "a string");
    return in.getText();
  }

  private void expect(JsonToken token, String what) throws BadInput {
    if (in.currentToken() != token) {
      throw new BadInput("expected " + what);
    }
  }

  private static BadInput unknown(String member, String known) {
    return new BadInput(ErrorText.quote(member) + " is not known here; " + known);
  }
}

package io.lockstep.simulator;

import io.lockstep.model.schema.Schema;
import java.io.File;
import java.io.IOException;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * A builder for a fleet. Not thread-safe. Changes after {@link #start} do not affect that fleet.
 */
public final class FleetOptions {
  /** How a device reports a leaf that has a default. The names are those of RFC 6243. */
  public enum Defaults {
    /** Reports the leaf only if it was set. */
    EXPLICIT,
    /** Reports the leaf only if its value is not the default. */
    TRIM,
    /** Always reports the leaf. */
    REPORT_ALL
  }

  /** How each device behaves. */
  record Traits(
      Personality personality,
      boolean arbitrates,
      boolean appendsToLeafLists,
      boolean validates,
      Defaults defaults) {}

  final int count;
  String host = "127.0.0.1";
  int basePort;
  OptionalInt controlPort = OptionalInt.empty();
  @Nullable Schema schema;
  @Nullable File certificate;
  @Nullable File key;
  @Nullable File clientCa;
  @Nullable LoginAccount login;
  private Personality personality = Personality.LENIENT;
  private boolean ignoresArbitration;
  private boolean appends;
  private boolean validates = true;
  private Defaults defaults = Defaults.EXPLICIT;

  FleetOptions(int count) {
    this.count = count;
  }

  /** The address to listen on; loopback unless set. */
  public FleetOptions host(String name) {
    host = name;
    return this;
  }

  /**
   * The first device's port; the others follow it. With 0, the default, any free ports are used.
   */
  public FleetOptions basePort(int port) {
    basePort = port;
    return this;
  }

  /** Also serves the control service on a port of its own; 0 for any free one. */
  public FleetOptions controlPort(int port) {
    controlPort = OptionalInt.of(port);
    return this;
  }

  /** The devices' model; the built-in model {@code demo} unless set. */
  public FleetOptions model(Schema model) {
    schema = model;
    return this;
  }

  public FleetOptions personality(Personality like) {
    personality = like;
    return this;
  }

  /** Accepts a Set whatever its election ID, as most real devices do. */
  public FleetOptions ignoreArbitration() {
    ignoresArbitration = true;
    return this;
  }

  /** An update adds to a leaf-list instead of replacing it. */
  public FleetOptions appendToLeafLists() {
    appends = true;
    return this;
  }

  /** Checks paths and types, but none of the model's rules across nodes. */
  public FleetOptions skipValidation() {
    validates = false;
    return this;
  }

  public FleetOptions defaults(Defaults reporting) {
    defaults = reporting;
    return this;
  }

  /**
   * Serves TLS, from PEM files.
   *
   * @param clientCaFile if given, clients need a certificate from this authority
   */
  public FleetOptions tls(
      java.nio.file.Path certificateFile,
      java.nio.file.Path keyFile,
      java.nio.file.@Nullable Path clientCaFile) {
    certificate = certificateFile.toFile();
    key = keyFile.toFile();
    clientCa = clientCaFile == null ? null : clientCaFile.toFile();
    return this;
  }

  /** Requires this username and password as metadata on every call, including control calls. */
  public FleetOptions password(String username, String password) {
    login = new LoginAccount(username, password);
    return this;
  }

  /**
   * @throws IOException with one line that names the cause, such as a port in use
   */
  public Fleet start() throws IOException {
    return Fleet.start(this);
  }

  Traits traits() {
    boolean arbitrates = !ignoresArbitration && personality != Personality.SCALAR;
    return new Traits(personality, arbitrates, appends, validates, defaults);
  }
}

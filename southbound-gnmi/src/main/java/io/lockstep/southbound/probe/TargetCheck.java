package io.lockstep.southbound.probe;

import static io.lockstep.api.v1.CheckTargetResponse.Verdict.FAIL;
import static io.lockstep.api.v1.CheckTargetResponse.Verdict.PASS;
import static io.lockstep.api.v1.CheckTargetResponse.Verdict.SKIPPED;
import static io.lockstep.api.v1.CheckTargetResponse.Verdict.WARNING;

import io.grpc.Status;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.v1.CheckTargetResponse;
import io.lockstep.api.v1.CheckTargetResponse.Finding;
import io.lockstep.api.v1.CheckTargetResponse.Verdict;
import io.lockstep.api.v1.DeviceSecurity;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Path;
import io.lockstep.southbound.Dialect;
import io.lockstep.southbound.ProbeSession;
import io.lockstep.southbound.ProbeSession.Unavailable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Checks whether Lockstep can safely manage a device under its target's current settings. */
public final class TargetCheck {
  /**
   * The target's place in the cluster at one moment.
   *
   * @param term 0 if no Set may be sent, as in a paused cluster
   * @param revision changes with the target's committed values
   * @param idle whether no change to the target is pending or unconfirmed
   */
  public record Mastership(long epoch, long term, long revision, boolean idle) {}

  /**
   * The leaf that the operator lets the check write.
   *
   * @param value null to have one made up
   */
  public record Write(Path leaf, @Nullable String value) {}

  private static final List<String> CHECKS =
      List.of("connection", "login", "read", "modules", "arbitration", "write");

  private static final Set<Status.Code> TRANSIENT =
      Set.of(
          Status.Code.UNAVAILABLE, Status.Code.DEADLINE_EXCEEDED, Status.Code.RESOURCE_EXHAUSTED);

  private final ProbeSession session;
  private final TargetSpec target;
  private final Schema schema;
  private final Supplier<Mastership> mastership;
  private final CheckTargetResponse.Builder report = CheckTargetResponse.newBuilder();

  public TargetCheck(
      ProbeSession session, TargetSpec target, Schema schema, Supplier<Mastership> mastership) {
    this.session = session;
    this.target = target;
    this.schema = schema;
    this.mastership = mastership;
  }

  /**
   * @throws BadInput if the leaf is unfit for a write check; nothing was written then
   */
  public CheckTargetResponse run(@Nullable Write write) throws BadInput {
    if (write != null) {
      WriteCheck.requireHarmless(schema, write.leaf);
    }
    report.setDialect(target.getDialect()).putAllDialectSettings(target.getDialectSettingsMap());
    try {
      checkAll(write);
    } catch (Unavailable gone) {
      if (gone.deniesLogin() && report.getFindingsCount() == 0) {
        report.addFindings(connection());
      }
      String summary =
          gone.deniesLogin()
              ? "the device refuses the login"
              : report.getFindingsCount() == 0
                  ? "the device cannot be reached"
                  : "the device stopped answering";
      addNext(FAIL, summary).addDetails(String.valueOf(gone.getMessage()));
    }
    while (report.getFindingsCount() < CHECKS.size()) {
      addNext(SKIPPED, "not tried");
    }
    return report.build();
  }

  private Finding.Builder addNext(Verdict verdict, String summary) {
    int next = report.getFindingsCount();
    return report
        .addFindings(Findings.of(CHECKS.get(next), verdict, summary))
        .getFindingsBuilder(next);
  }

  private void checkAll(@Nullable Write write) throws BadInput, Unavailable {
    CapabilityResponse capabilities = session.connect();
    report.addFindings(connection());
    ProbeSession.WholeAnswer whole = session.read(schema);
    Reading reading = whole.reading();
    boolean hasLogin = !target.getSecurity().getUsername().isEmpty();
    if (whole.code() == Status.Code.DEADLINE_EXCEEDED) {
      addNext(SKIPPED, "not known, since the read got no answer");
      addNext(FAIL, "no answer in time; raise get-timeout, or try get-root=top-level");
    } else if (whole.code() == Status.Code.PERMISSION_DENIED && !hasLogin) {
      addNext(FAIL, "the device denies the read, and the target has no username");
      report.addFindings(read(reading));
    } else {
      addNext(PASS, hasLogin ? "the device takes the login" : "the device asks for no password");
      report.addFindings(read(reading));
    }
    report.addFindings(Findings.modules(schema, capabilities));
    report.addFindings(arbitration());
    if (write == null) {
      addNext(SKIPPED, "not tried; --write PATH tries it on a harmless leaf");
      return;
    }
    WriteCheck.Result result =
        new WriteCheck(session, target, schema, mastership, write.leaf, reading.root())
            .run(write.value);
    report.addFindings(Findings.write(result, Dialect.of(target).values().setting()));
    result.trials().stream()
        .filter(trial -> trial.problem().isEmpty())
        .forEach(trial -> report.addWorkingValues(trial.shape()));
  }

  private Finding.Builder connection() {
    DeviceSecurity security = target.getSecurity();
    return security.getInsecure()
        ? Findings.of("connection", PASS, "plain text")
        : Findings.of("connection", PASS, security.getSkipVerify() ? "TLS, not verified" : "TLS");
  }

  /** Where the dialect shows no value, a probe tells an empty device from a wrong dialect. */
  private Finding.Builder read(Reading reading) {
    if (!reading.root().children().isEmpty()) {
      return Findings.read(schema, reading);
    }
    Map<String, String> better = betterSettings();
    boolean failed = reading.gaps().stream().anyMatch(gap -> gap.cause() == Reading.Cause.UNREAD);
    if (better == null && !failed) {
      return Findings.read(schema, reading);
    }
    report.putAllSuggestedSettings(Objects.requireNonNullElse(better, Map.of()));
    return Findings.of(
            "read",
            FAIL,
            better == null
                ? "the device cannot be read; check the target's model, or try --dialect auto"
                : "this dialect reads nothing, but 'target update --dialect auto' finds one that does")
        .addAllDetails(reading.gaps().stream().map(Reading.Gap::reason).limit(1).toList());
  }

  private @Nullable Map<String, String> betterSettings() {
    TargetSpec.Builder open = target.toBuilder().clearDialect();
    DialectProbe.SETTINGS.forEach(open::removeDialectSettings);
    try {
      DialectProbe.Result found = DialectProbe.run(session, open.build(), schema);
      return found.sawConfiguration() ? found.settings() : null;
    } catch (BadInput unreadable) {
      return null;
    }
  }

  /** Sends Sets without operations: with the master's election ID, and then with an older one. */
  private Finding.Builder arbitration() throws BadInput, Unavailable {
    String check = "arbitration";
    String unfenced = "only leases keep a deposed master from writing";
    Dialect dialect = Dialect.of(target);
    Mastership now = mastership.get();
    if (!dialect.arbitration()) {
      return Findings.of(check, WARNING, "it is turned off; " + unfenced);
    } else if (now.term == 0) {
      return Findings.of(check, SKIPPED, "not tried, since the target has no active master");
    }
    Status current = session.emptySet(dialect, now.epoch, now.term);
    if (current.isOk()) {
      Status stale = session.emptySet(dialect, now.epoch, now.term - 1);
      if (TRANSIENT.contains(stale.getCode())) {
        return Findings.of(check, WARNING, "not known, since an older master's Set got no answer")
            .addDetails(ProbeSession.describe(stale));
      }
      return stale.isOk()
          ? Findings.of(check, WARNING, "the device ignores election IDs; " + unfenced)
          : Findings.of(check, PASS, "the device refuses an older master");
    }
    return refusedEmptySet(current, now).addDetails(ProbeSession.describe(current));
  }

  private Finding.Builder refusedEmptySet(Status refusal, Mastership now)
      throws BadInput, Unavailable {
    String check = "arbitration";
    TargetSpec plain =
        target.toBuilder()
            .putDialectSettings("arbitration", "off")
            .removeDialectSettings("arbitration-role")
            .build();
    boolean takesPlain = session.emptySet(Dialect.of(plain), now.epoch, now.term).isOk();
    if (refusal.getCode() == Status.Code.PERMISSION_DENIED) {
      return Findings.of(
          check, FAIL, takesPlain ? "the device has a newer master" : "the account may not write");
    }
    return takesPlain
        ? Findings.of(check, FAIL, "the device refuses this election ID; set arbitration=off")
        : Findings.of(
            check, WARNING, "not known, since the device refuses a Set without operations");
  }
}

package io.lockstep.controller.northbound.call;

import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.Deadline;
import io.grpc.ForwardingServerCall;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.lockstep.api.v1.Isolation;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.cluster.ConsistentReads;
import io.lockstep.controller.cluster.Replica;
import io.lockstep.controller.gate.CallGate;
import io.lockstep.controller.security.authorization.Caller;
import io.lockstep.model.BadInput;
import io.lockstep.model.Durations;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One client call: its caller, its request metadata, and the values for its trailers. */
public final class CallContext {
  /** The longest that a write waits for devices. */
  static final Duration LONGEST_WAIT = Duration.ofSeconds(10);

  private static final int MAX_KEY_LENGTH = 1024;
  private static final Context.Key<CallContext> CURRENT = Context.key("lockstep-call");
  private static final Metadata.Key<String> WAIT = header("lockstep-wait");
  private static final Metadata.Key<String> ISOLATION = header("lockstep-isolation");
  private static final Metadata.Key<String> DRY_RUN = header("lockstep-dry-run");
  private static final Metadata.Key<String> APPLY_WITHIN = header("lockstep-apply-within");
  private static final Metadata.Key<String> UNCHECKED = header("lockstep-unchecked");
  private static final Metadata.Key<String> FORCE = header("lockstep-force");
  private static final Metadata.Key<String> TARGET = header("lockstep-target");
  private static final Metadata.Key<String> COMMENT = header("lockstep-comment");
  private static final Metadata.Key<String> IDEMPOTENCY_KEY = header("idempotency-key");
  private static final Metadata.Key<String> CONSISTENCY = header("lockstep-consistency");
  private static final Metadata.Key<String> MAX_STALENESS = header("lockstep-max-staleness");
  private static final Metadata.Key<String> SESSION = header("lockstep-session");
  private static final Metadata.Key<String> TRANSACTION = header("lockstep-transaction");

  private final Caller caller;
  private final Metadata headers;
  private final @Nullable Deadline deadline;
  private volatile long transaction;

  private CallContext(Caller caller, Metadata headers, @Nullable Deadline deadline) {
    this.caller = caller;
    this.headers = headers;
    this.deadline = deadline;
  }

  /** The call that this thread is handling. Pass it explicitly to work on other threads. */
  public static CallContext current() {
    return Objects.requireNonNull(CURRENT.get(), "no call");
  }

  /** A context for work that the node starts itself. */
  public static CallContext internal(String user) {
    return of(Caller.internal(user));
  }

  /** A context for a request that does not arrive by gRPC. */
  public static CallContext of(Caller caller) {
    return new CallContext(caller, new Metadata(), null);
  }

  /** Sets {@link #current} for each call's handler, and adds the trailers. */
  public static ServerInterceptor interceptor(Replica replica) {
    return new ServerInterceptor() {
      @Override
      public <Q, A> ServerCall.Listener<Q> interceptCall(
          ServerCall<Q, A> raw, Metadata headers, ServerCallHandler<Q, A> next) {
        CallContext call =
            new CallContext(CallGate.caller(), headers, Context.current().getDeadline());
        ServerCall<Q, A> withTrailers =
            new ForwardingServerCall.SimpleForwardingServerCall<>(raw) {
              @Override
              public void close(Status status, Metadata trailers) {
                // The node's latest state is at least as new as anything in the response.
                trailers.put(SESSION, ConsistentReads.Token.of(replica.state()).toString());
                if (call.transaction != 0) {
                  trailers.put(TRANSACTION, Long.toString(call.transaction));
                }
                super.close(status, trailers);
              }
            };
        return Contexts.interceptCall(
            Context.current().withValue(CURRENT, call), withTrailers, headers, next);
      }
    };
  }

  /** A copy without metadata, for one of several writes that cannot share an idempotency key. */
  public CallContext withoutMetadata() {
    return new CallContext(caller, new Metadata(), deadline);
  }

  public Caller caller() {
    return caller;
  }

  /** The target of the paths that name none; empty if the metadata names none either. */
  public String defaultTarget() {
    return Objects.requireNonNullElse(headers.get(TARGET), "").strip();
  }

  public String user() {
    return caller.name();
  }

  public void setTransaction(long index) {
    transaction = index;
  }

  /** How long the call may still wait for devices, leaving time to respond before its deadline. */
  public Duration waitTimeout() {
    if (deadline == null) {
      return LONGEST_WAIT;
    }
    Duration left = Duration.ofNanos(deadline.timeRemaining(TimeUnit.NANOSECONDS));
    Duration margin = Collections.min(List.of(left.dividedBy(4), Duration.ofMillis(500)));
    return Collections.min(List.of(LONGEST_WAIT, left.minus(margin)));
  }

  /** Null if the client gave none. */
  public @Nullable String idempotencyKey() throws BadInput {
    String key = headers.get(IDEMPOTENCY_KEY);
    if (key != null && (key.isEmpty() || key.length() > MAX_KEY_LENGTH)) {
      throw new BadInput("idempotency-key must have from 1 to " + MAX_KEY_LENGTH + " characters");
    }
    return key;
  }

  /** The given options, overridden by the call's metadata. */
  public TransactionOptions options(TransactionOptions given) throws BadInput {
    TransactionOptions.Builder options = given.toBuilder();
    String wait = choice(WAIT, "applied", "committed");
    if (wait != null) {
      options.setWait(
          wait.equals("applied")
              ? TransactionOptions.Wait.APPLIED
              : TransactionOptions.Wait.COMMITTED);
    }
    String isolation = choice(ISOLATION, "read-committed", "serializable");
    if (isolation != null) {
      options.setIsolation(
          isolation.equals("serializable") ? Isolation.SERIALIZABLE : Isolation.READ_COMMITTED);
    }
    if ("true".equals(choice(DRY_RUN, "true", "false"))) {
      options.setDryRun(true);
    }
    String within = headers.get(APPLY_WITHIN);
    if (within != null) {
      Duration time =
          Durations.parse(within.strip())
              .orElseThrow(
                  () ->
                      new BadInput(
                          "%s is '%s', and must be a time such as 30s or 5m"
                              .formatted(APPLY_WITHIN.name(), within)));
      options.getApplyWithinBuilder().setSeconds(time.toSeconds()).setNanos(time.toNanosPart());
    }
    if ("true".equals(choice(UNCHECKED, "true", "false"))) {
      options.setUnchecked(true);
    }
    if ("true".equals(choice(FORCE, "true", "false"))) {
      options.setForce(true);
    }
    return options
        .setComment(Objects.requireNonNullElse(headers.get(COMMENT), given.getComment()))
        .build();
  }

  public ConsistentReads.Level level() throws BadInput {
    String level = choice(CONSISTENCY, "strong", "bounded", "session", "prefix", "eventual");
    return switch (level == null ? "strong" : level) {
      case "strong" -> new ConsistentReads.Level.Strong();
      case "bounded" -> new ConsistentReads.Level.Bounded(staleness());
      case "session" -> session();
      default -> new ConsistentReads.Level.Local();
    };
  }

  private long staleness() throws BadInput {
    String text = headers.get(MAX_STALENESS);
    if (text == null || !text.matches("[0-9]{1,18}")) {
      throw new BadInput(
          "a bounded read needs lockstep-max-staleness, a number of transactions from 0 up");
    }
    return Long.parseLong(text);
  }

  /** A session that has no token yet has seen nothing, so any state will do. */
  private ConsistentReads.Level session() throws BadInput {
    String text = headers.get(SESSION);
    return text == null
        ? new ConsistentReads.Level.Local()
        : new ConsistentReads.Level.Session(
            ConsistentReads.Token.parse(text)
                .orElseThrow(
                    () -> new BadInput("lockstep-session is not a token from an earlier answer")));
  }

  private @Nullable String choice(Metadata.Key<String> key, String... allowed) throws BadInput {
    String chosen = null;
    for (String value : Objects.requireNonNullElse(headers.getAll(key), List.<String>of())) {
      String word = value.strip().toLowerCase(Locale.ROOT);
      if (!List.of(allowed).contains(word)) {
        throw new BadInput(
            "%s is '%s', and must be one of: %s"
                .formatted(key.name(), value, String.join(", ", allowed)));
      }
      if (chosen != null && !chosen.equals(word)) {
        throw new BadInput(key.name() + " is given twice, with different values");
      }
      chosen = word;
    }
    return chosen;
  }

  private static Metadata.Key<String> header(String name) {
    return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
  }
}

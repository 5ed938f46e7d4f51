package io.lockstep.cli.client;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.ClientInterceptors;
import io.grpc.ForwardingClientCall;
import io.grpc.ForwardingClientCallListener;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Calls a cluster's gNMI and Lockstep services through whichever node answers. Calls block, and
 * fail with {@link CallFailed}. Thread-safe.
 *
 * <pre>{@code
 * try (Client client = Client.connect("127.0.0.1:9339")) {
 *   Transaction made = client.write(TransactionServiceGrpc.getChangeMethod(), request);
 * }
 * }</pre>
 */
public final class Client implements AutoCloseable {
  private static final Metadata.Key<String> SESSION = header("lockstep-session");

  private final NodeChannels nodes;
  private volatile String session = "";

  /**
   * @throws IOException if a file for TLS cannot be used
   */
  public Client(ClientSettings settings) throws IOException {
    this.nodes = new NodeChannels(settings);
  }

  /** Connects without TLS or credentials. */
  public static Client connect(String... addresses) throws IOException {
    return new Client(ClientSettings.plain(List.of(addresses)));
  }

  public static String newKey() {
    return UUID.randomUUID().toString();
  }

  /** Whether a text can be sent unchanged as gRPC metadata. */
  public static boolean fitsMetadata(String text) {
    return text.equals(text.strip()) && text.chars().allMatch(c -> c >= ' ' && c <= '~');
  }

  /** Makes a call that is safe to repeat. */
  public <Q, A> A read(MethodDescriptor<Q, A> method, Q request) throws InterruptedException {
    return read(method, request, Map.of());
  }

  public <Q, A> A read(MethodDescriptor<Q, A> method, Q request, Map<String, String> metadata)
      throws InterruptedException {
    return call(new RetryingCall(nodes, false), method, request, metadata);
  }

  /**
   * Makes a call under a new idempotency key, so that it takes effect once even if it is retried.
   */
  public <Q, A> A write(MethodDescriptor<Q, A> method, Q request) throws InterruptedException {
    return write(method, request, newKey());
  }

  public <Q, A> A write(MethodDescriptor<Q, A> method, Q request, String key)
      throws InterruptedException {
    return call(new RetryingCall(nodes, true), method, request, Map.of("idempotency-key", key));
  }

  /**
   * @param request called for each attempt, so that the request can say where to resume
   */
  public <Q, A> ResumableStream<A> stream(MethodDescriptor<Q, A> method, Supplier<Q> request) {
    return new ResumableStream<>(
        new RetryingCall(nodes, false),
        (channel, options) ->
            ClientCalls.blockingV2ServerStreamingCall(
                with(channel, Map.of()), method, options, request.get()));
  }

  /** The session token of the latest response, for a later read that must be as fresh; or empty. */
  public String session() {
    return session;
  }

  @Override
  public void close() {
    nodes.close();
  }

  private <Q, A> A call(
      RetryingCall attempts, MethodDescriptor<Q, A> method, Q request, Map<String, String> metadata)
      throws InterruptedException {
    while (true) {
      Channel channel = with(attempts.next(), metadata);
      CallOptions options =
          attempts.options().withDeadlineAfter(attempts.timeLeft().toNanos(), TimeUnit.NANOSECONDS);
      try {
        return ClientCalls.blockingUnaryCall(channel, method, options, request);
      } catch (StatusRuntimeException e) {
        if (Thread.interrupted()) {
          throw new InterruptedException();
        }
        attempts.failed(e.getStatus());
      }
    }
  }

  private Channel with(Channel channel, Map<String, String> metadata) {
    Metadata headers = new Metadata();
    nodes.settings().credentials().headers().forEach((name, v) -> headers.put(header(name), v));
    metadata.forEach((name, value) -> headers.put(header(name), value));
    return ClientInterceptors.intercept(
        channel, MetadataUtils.newAttachHeadersInterceptor(headers), new SessionKeeper());
  }

  private static Metadata.Key<String> header(String name) {
    return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
  }

  private final class SessionKeeper implements ClientInterceptor {
    @Override
    public <Q, A> ClientCall<Q, A> interceptCall(
        MethodDescriptor<Q, A> method, CallOptions options, Channel next) {
      return new ForwardingClientCall.SimpleForwardingClientCall<>(next.newCall(method, options)) {
        @Override
        public void start(ClientCall.Listener<A> listener, Metadata headers) {
          super.start(
              new ForwardingClientCallListener.SimpleForwardingClientCallListener<>(listener) {
                @Override
                public void onClose(Status status, Metadata trailers) {
                  String token = trailers.get(SESSION);
                  if (status.isOk() && token != null) {
                    session = token;
                  }
                  super.onClose(status, trailers);
                }
              },
              headers);
        }
      };
    }
  }
}

package io.lockstep.controller.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.HostAndPort;
import io.lockstep.controller.Http;
import io.lockstep.controller.LocalCluster;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class HttpServerTest {
  @Test
  void answersGetAndHeadAndNothingElse() throws IOException {
    try (HttpServer server = start(0, HttpServer.TIMEOUT)) {
      assertThat(exchange(server, "GET /a%20b?c=d HTTP/1.0\r\n\r\n"))
          .contains("200 OK", "Content-Security-Policy: default-src 'none'")
          .endsWith("\r\n\r\n/a b d\n");
      assertThat(exchange(server, "HEAD /a HTTP/1.0\r\n\r\n"))
          .contains("content-length: 4")
          .endsWith("\r\n\r\n");
      assertThat(exchange(server, "POST /a HTTP/1.1\r\n\r\n")).contains("405", "Allow: GET, HEAD");
    }
  }

  @Test
  void refusesWhatIsBrokenOrTooLong() throws IOException {
    try (HttpServer server = start(0, HttpServer.TIMEOUT)) {
      assertThat(exchange(server, "GET /%zz HTTP/1.1\r\n\r\n")).contains("400", "escape");
      assertThat(exchange(server, "hello\r\n\r\n")).contains("400", "not HTTP");
      assertThat(
              exchange(
                  server, "GET /" + "a".repeat(HttpServer.MAX_LINE_BYTES) + " HTTP/1.1\r\n\r\n"))
          .contains("400", "too long");
    }
  }

  @Test
  void dropsAClientThatNeverEndsItsRequest() throws IOException {
    try (HttpServer server = start(0, Duration.ofMillis(200));
        Socket socket = connect(server)) {
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    }
  }

  @Test
  void idleConnectionsMakeRoomForAProbe() throws IOException {
    List<Socket> idle = new ArrayList<>();
    try (HttpServer server = start(0, Duration.ofHours(1))) {
      while (idle.size() < HttpServer.MAX_CONNECTIONS) {
        idle.add(connect(server));
      }
      assertThat(Http.at("http://127.0.0.1:" + server.port()).body("/probe")).startsWith("/probe");
      assertThat(idle.get(0).getInputStream().read()).isEqualTo(-1);
    } finally {
      for (Socket socket : idle) {
        socket.close();
      }
    }
  }

  @Test
  void namesAPortThatIsTaken() throws IOException {
    try (HttpServer first = start(0, HttpServer.TIMEOUT)) {
      assertThatThrownBy(() -> start(first.port(), HttpServer.TIMEOUT))
          .hasMessageContainingAll("127.0.0.1:" + first.port(), "--http");
    }
  }

  private static HttpServer start(int port, Duration patience) throws IOException {
    return new HttpServer(
        HostAndPort.fromParts("127.0.0.1", port),
        null,
        patience,
        request ->
            CompletableFuture.completedFuture(
                WebResponse.text(
                    HttpResponseStatus.OK, request.path() + " " + request.parameter("c"))));
  }

  private static Socket connect(HttpServer server) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
    socket.setSoTimeout((int) LocalCluster.PATIENCE.toMillis());
    return socket;
  }

  private static String exchange(HttpServer server, String request) throws IOException {
    try (Socket socket = connect(server)) {
      socket.getOutputStream().write(request.getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
